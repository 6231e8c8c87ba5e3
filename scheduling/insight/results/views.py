from django.http import HttpResponse
from django.shortcuts import render

from tinkerplan.accounts.access import UserRequest, for_planners


@for_planners
def savings(request: UserRequest) -> HttpResponse:
    return render(request, "insight/page.html")


service = discounts = savings
