from tests.routes.roles import ADMIN
from tinkerplan.accounts.tokens import issue_token

ROUTES = {
    "setup:tokens": (ADMIN,),
    "setup:token_revoke": (ADMIN, "token"),
}


def arguments():
    return {"token": issue_token("Web shop", "service", None, None)[0].pk}
