from django.http import HttpResponse
from django.shortcuts import redirect

from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import Role

FIRST_PAGE = {
    Role.ADMIN: "board:days",
    Role.PLANNER: "board:days",
    Role.SERVICE: "desk:today",
    Role.CARRIER: "portal:today",
}


def home(request: UserRequest) -> HttpResponse:
    return redirect(FIRST_PAGE[Role(request.user.role)])
