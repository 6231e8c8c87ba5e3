from tests.routes.roles import ADMIN, ANYONE, STAFF, USERS

ROUTES = {
    **{
        f"accounts:{name}": (USERS,)
        for name in ("account", "email", "two_step_on", "two_step_off", "recovery_codes")
    },
    # tests/tinkerplan/accounts has what these take in place of a login.
    "accounts:code": (ANYONE,),
    "accounts:forgotten": (ANYONE,),
    "accounts:reset": (ANYONE, "invited_uid", "invited_token"),
    "setup:require_two_step": (ADMIN,),
    "setup:user_unlock": (ADMIN, "user"),
    "setup:user_two_step": (ADMIN, "user"),
    "desk:replace_link": (STAFF, "booking"),
}
