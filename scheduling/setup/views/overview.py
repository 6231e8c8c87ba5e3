from django.http import HttpResponse
from django.shortcuts import render

from tinkerplan.accounts.access import UserRequest, for_admins


@for_admins
def index(request: UserRequest) -> HttpResponse:
    return render(request, "setup/index.html")
