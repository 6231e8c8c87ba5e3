from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from carriers.models import Fleet
from scheduling.board.overview import day_states, months_with_bookings
from scheduling.plans.models import Policy
from tinkerplan.accounts.access import UserRequest, for_planners
from tinkerplan.broker.day_choice import chosen_day

PERIOD = timedelta(days=14)


@for_planners
@require_safe
def days(request: UserRequest) -> HttpResponse:
    start = chosen_day(request)
    end = start + PERIOD
    today = timezone.localdate()
    states = day_states(start, end)
    context = {
        "states": states,
        "start": start,
        "last": states[-1].day,
        "earlier": start - PERIOD,
        "later": end,
        "today": today,
        "tomorrow": today + timedelta(days=1),
        "months": months_with_bookings(end),
        "any_bookings": any(state.bookings for state in states),
        "any_fleet": Fleet.objects.filter(carrier__active=True).exists(),
        "policy": Policy.load(),
    }
    return render(request, "board/days.html", context)


@for_planners
@require_safe
def go(request: UserRequest) -> HttpResponse:
    return redirect("board:day", chosen_day(request))
