from tests.routes.roles import USERS

ROUTES = {"language": (USERS,)}
