from tests.routes.roles import ADMIN

ROUTES = {
    "setup:roads": (ADMIN,),
    "setup:roads_delete": (ADMIN,),
}
