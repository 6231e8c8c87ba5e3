from tests.routes.roles import PLANNERS

ROUTES = {f"insight:{page}": (PLANNERS,) for page in ("savings", "service", "discounts")}
