from django.urls import include, path

from bookings.models import BookingStatus
from bookings.pages.views import actions, detail, form, listing

app_name = "bookings"
urlpatterns = [
    path("", listing.listing, name="list"),
    path("new/", form.add, name="add"),
    path("new/quote/", form.quote, name="quote"),
    path("<int:pk>/", detail.detail, name="detail"),
    path("<int:pk>/edit/", form.edit, name="edit"),
    path("<int:pk>/edit/quote/", form.quote, name="quote_change"),
    path("<int:pk>/return/", form.add, name="add_return"),
    path("<int:pk>/return/quote/", form.quote, {"of_return": True}, "quote_return"),
    path("<int:pk>/cancel/", actions.set_status, {"status": BookingStatus.CANCELLED}, "cancel"),
    path("<int:pk>/restore/", actions.set_status, {"status": BookingStatus.ACTIVE}, "restore"),
    path("<int:pk>/pin/", actions.pin, name="pin"),
    path("import/", include("bookings.importing.urls")),
]
