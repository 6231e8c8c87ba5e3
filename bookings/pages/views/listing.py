from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from bookings.models import Booking, BookingStatus
from bookings.orders import Party
from bookings.pages.filters import BookingFilter
from tinkerplan.accounts.access import UserRequest, for_staff
from tinkerplan.database.paging import MOST_COUNTED, long_page

PAGE = 50
# Counting is quick without a search.
MOST_COUNTED_BY_DATE = 50_000


@for_staff
@require_safe
def listing(request: UserRequest) -> HttpResponse:
    filters = BookingFilter(request.GET)
    related = "airport", "flight", "promise", "other_parts"
    found = [part.prefetch_related(*related) for part in filters.found()]
    ahead = MOST_COUNTED if request.GET.get("q") else MOST_COUNTED_BY_DATE
    page = long_page(found, request.GET.get("page", ""), PAGE, ahead)
    to_check = BookingFilter({"check": "on", "status": BookingStatus.ACTIVE})
    context = {
        "filters": filters,
        "filtered": filters.form.has_changed(),
        "narrowed": set(filters.form.changed_data) - {"q"},
        "page": page,
        "parties": [
            Party([lead, *sorted(lead.other_parts.all(), key=lambda row: row.part)])
            for lead in page
        ],
        "to_check": sum(part.count() for part in to_check.found()),
        "any_stored": Booking.objects.exists(),
    }
    return render(request, "bookings/list.html", context)
