"""Noticing an added depot that was probably put in the wrong place."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from bookings.models import Booking
from scheduling.insight.lab.design import Design
from tinkerplan.broker.templatetags.shown import figure
from tinkerplan.geo.distance import crow_km

FAR_KM = 25


def far_depots(design: Design, bookings: QuerySet[Booking]) -> Iterator[str]:
    added = (depot for _name, changes in design.scenarios() for depot in changes.added_depots)
    places = bookings.values_list("lat", "lon", named=True)
    for depot in dict.fromkeys(added):
        if all(crow_km(depot, place) > FAR_KM for place in places) and places:
            nearest = min(crow_km(depot, place) for place in places)
            yield _(
                "The depot “%(name)s” is %(km)s km from the nearest booking's address, so it may "
                "get no work. If it is in the wrong place, start from a copy and move it."
            ) % {"name": depot.name, "km": figure(nearest)}
