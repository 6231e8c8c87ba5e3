from tests.routes.roles import PLANNERS

ROUTES = {
    "insight:demand": (PLANNERS,),
    "insight:demand_xlsx": (PLANNERS,),
}
