from django.urls import include, path

from tinkerplan.accounts.views import home
from tinkerplan.broker.language_choice import switch

handler400 = "tinkerplan.serving.bad_request.bad_request"

urlpatterns = [
    path("", home, name="home"),
    path("language/", switch, name="language"),
    path("accounts/", include("tinkerplan.accounts.urls")),
    path("bookings/", include("bookings.urls")),
    path("days/", include("scheduling.board.urls")),
    path("portal/", include("scheduling.portal.urls")),
    path("drive/", include("scheduling.portal.trip.urls")),
    path("carriers/", include("scheduling.firms.urls")),
    path("statements/", include("scheduling.statements.urls")),
    path("t/", include("scheduling.customer.urls")),
    path("desk/", include("scheduling.desk.urls")),
    path("insight/", include("scheduling.insight.urls")),
    path("settings/privacy/", include("scheduling.privacy.urls")),
    path("settings/", include("scheduling.setup.urls")),
    path("api/", include("scheduling.api.urls")),
]
