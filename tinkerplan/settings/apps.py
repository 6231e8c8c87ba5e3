"""The apps, and the calls between them that go against the direction of imports."""

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "leaflet",
    "tinkerplan.accounts",
    "tinkerplan.broker",
    "tinkerplan.geo",
    "tinkerplan.outbox",
    "bookings",
    "bookings.importing",
    "carriers",
    "carriers.availability",
    "carriers.drivers",
    "scheduling.plans",
    "scheduling.trips",
    "scheduling.statements",
    "scheduling.texts",
    "scheduling.telling",
    "scheduling.disruptions",
    "scheduling.customer",
    "scheduling.firms",
    "scheduling.board",
    "scheduling.portal",
    "scheduling.desk",
    "scheduling.insight",
    "scheduling.insight.results",
    "scheduling.insight.studies",
    "scheduling.insight.calibration",
    "scheduling.health",
    "scheduling.setup",
    "scheduling.demo",
    "scheduling.api",
    "scheduling.privacy",
]

# Bookings may import neither the engine nor the carriers, and need one answer of each.
SOLO_TRIPS = "scheduling.plans.solo.solo_trips"
VEHICLE_SIZES = "carriers.sizes.vehicle_sizes"
# Nor may they import the queue of customers to tell.
MARK_TOLD = "scheduling.telling.told.mark_told"
# Or the times that drivers record.
RECORDED_TIMES = "scheduling.trips.reading.booking_times"
# Plans may not import trips, and a repair must know who is on the road.
RECORDED_PROGRESS = "scheduling.trips.reading.progress_of"
# Called in the transaction that publishes, with a `Publication`.
WHEN_PUBLISHED = [
    "scheduling.portal.notices.tell_firms",
    "scheduling.telling.queueing.tell_customers",
]
# By the first word of a message's topic: what makes its link, at the moment that it is sent.
SECRET_LINKS = {
    "invitation": "scheduling.firms.links.path_in_mail",
    "reset": "tinkerplan.accounts.resetting.path_in_mail",
}
# The outbox may not import plans, and a customer's message must match them when it goes.
CUSTOMERS_KEEPER = "scheduling.telling.handing.CustomersKeeper"
