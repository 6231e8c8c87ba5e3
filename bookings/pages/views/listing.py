from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from bookings.models import Booking, BookingStatus
from bookings.orders import Party
from bookings.pages.filters import BookingFilter
from tinkerplan.accounts.access import UserRequest, for_staff

PAGE = 50


@for_staff
@require_safe
def listing(request: UserRequest) -> HttpResponse:
    filters = BookingFilter(request.GET)
    found = filters.found().select_related("airport", "flight", "promise")
    page = Paginator(found.prefetch_related("other_parts"), PAGE).get_page(request.GET.get("page"))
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
        "to_check": to_check.found().count(),
        "any_stored": Booking.objects.exists(),
    }
    return render(request, "bookings/list.html", context)
