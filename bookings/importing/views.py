from collections import Counter

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_GET, require_http_methods

from bookings.importing.columns import COLUMNS, NEEDED
from bookings.importing.decoding import MAX_MB, MAX_ROWS
from bookings.importing.example import example_file
from bookings.importing.forms import ImportForm
from bookings.importing.storing import Outcome, store
from bookings.models import AirportTimeRules
from tinkerplan.accounts.access import UserRequest, for_staff
from tinkerplan.accounts.models import Role
from tinkerplan.broker.clock import today

REFUSALS_SHOWN = 200


@for_staff
@require_http_methods(["GET", "POST"])
def import_bookings(request: UserRequest) -> HttpResponse:
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    context: dict[str, object] = {
        "form": form,
        "columns": [
            (column, next((group for group in NEEDED if column.name in group), ()))
            for column in COLUMNS
        ],
        "rules": AirportTimeRules.load(),
        "max_mb": MAX_MB,
        "max_rows": MAX_ROWS,
    }
    if form.is_valid():
        reading = form.cleaned_data["file"]
        context |= {"reading": reading, "notes": reading.notes}
        if reading.refusals:
            context["refusals"] = reading.refusals[:REFUSALS_SHOWN]
        else:
            outcome = store(reading, request.user)
            context |= {
                "outcome": outcome,
                "notes": reading.notes + outcome.notes,
                "days": _days(outcome),
                "day_page": "desk:day" if request.user.role == Role.SERVICE else "board:day",
            }
    return render(request, "bookings/import.html", context)


@for_staff
@require_GET
def example(request: UserRequest) -> HttpResponse:
    return HttpResponse(
        example_file(today()),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": 'attachment; filename="example-bookings.csv"'},
    )


def _days(outcome: Outcome) -> list[tuple[object, ...]]:
    """Each day with its number of new, updated and unchanged bookings."""
    groups = outcome.new, [booking for booking, _ in outcome.changed], outcome.unchanged
    counts = [Counter(timezone.localdate(b.airport_time) for b in group) for group in groups]
    return [(day, *(count[day] for count in counts)) for day in sorted(set().union(*counts))]
