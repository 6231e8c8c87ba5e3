from tests.routes.roles import ADMIN

ROUTES = {
    **{
        f"privacy:{name}": (ADMIN,)
        for name in ("retention", "customer", "review", "export", "erase")
    },
    "privacy:customer_of": (ADMIN, "booking"),
}
