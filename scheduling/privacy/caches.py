"""What is known of homes apart from bookings and plans: servers' answers, the table and studies."""

import json
import zlib
from collections.abc import Collection, Sequence
from datetime import timedelta
from typing import Any

from django.db import models, transaction
from django.db.models import F, Q

from bookings.models import Booking
from scheduling.insight.studies.models import StoredSnapshot
from scheduling.plans.distances import point_name
from scheduling.plans.models import DistanceTable, TableLeg
from scheduling.privacy.places import rough, touches
from scheduling.privacy.traces import Traces
from tinkerplan.geo.models import GeocoderAnswer, RoadLeg, RoadShape
from tinkerplan.geo.osrm import Place
from tinkerplan.geo.routing import place_key

AT_ONCE = 900
# Half the width of a point in the distance table, in degrees.
POINT = 0.00005


def forget_answers(traces: Traces) -> None:
    """Whoever else lives there is simply asked about again. It reads much, so not under a lock."""
    postcodes = {postcode.replace(" ", "").upper() for postcode in traces.values["postcode"]}
    houses = GeocoderAnswer.objects.values_list("pk", "house").iterator()
    # A miss is only a digest of the address, and is asked again after a day anyway.
    _delete(
        GeocoderAnswer,
        [pk for pk, at in houses if not at or tuple(at[:2]) in traces.places or at[2] in postcodes],
    )
    keys = {place_key(place) for place in traces.places}
    legs = RoadLeg.objects.filter(Q(origin__in=keys) | Q(to__in=keys))
    _delete(RoadLeg, list(legs.values_list("pk", flat=True)))
    written, shapes = set(map(str, keys)), RoadShape.objects.values_list("pk", flat=True)
    _delete(RoadShape, [pk for pk in shapes.iterator() if not written.isdisjoint(pk.split()[1:])])


def clean_table(traces: Traces) -> None:
    """Its rows for these points, unless another booking is there. Postcodes are not homes."""
    if not DistanceTable.objects.exists():
        return
    points = {point_name(*place): place for place in traces.places}
    legs = TableLeg.objects.filter(Q(origin__in=points) | Q(to__in=points))
    listed = points.keys() & {end for ends in legs.values_list("origin", "to") for end in ends}
    others = Booking.objects.filter(erased_at=None).exclude(pk__in=[b.pk for b in traces.bookings])
    unused = [name for name in listed if not others.filter(_at(points[name])).exists()]
    with transaction.atomic():
        if count := legs.filter(Q(origin__in=unused) | Q(to__in=unused)).delete()[0]:
            DistanceTable.objects.update(rows=F("rows") - count)


def clean_snapshots(traces: Traces) -> None:
    """Of the studies that are under way. They go on with the rough places."""
    rows = StoredSnapshot.objects.filter(
        study__first_day__lte=max(traces.days),
        # A snapshot looks past its last midnight.
        study__last_day__gte=min(traces.days) - timedelta(1),
        data__isnull=False,
    )
    for pk, data in rows.values_list("pk", "data"):
        snapshot = json.loads(zlib.decompress(data or b""))
        if _roughen(snapshot, traces.places):
            rows.filter(pk=pk).update(data=zlib.compress(json.dumps(snapshot).encode(), 1))


def _roughen(snapshot: dict[str, Any], places: Collection[Place]) -> bool:
    bookings = (trip["booking"] for trip in snapshot["trips"])
    there = [booking for booking in bookings if (booking["lat"], booking["lon"]) in places]
    for booking in there:
        booking["lat"], booking["lon"] = rough(booking["lat"], booking["lon"])
    legs = snapshot["legs"]
    snapshot["legs"] = [leg for leg in legs if not touches(leg, places)]
    return bool(there) or len(snapshot["legs"]) < len(legs)


def _at(place: Place) -> Q:
    lat, lon = (round(degrees, 4) for degrees in place)
    return Q(lat__range=(lat - POINT, lat + POINT), lon__range=(lon - POINT, lon + POINT))


def _delete(model: type[models.Model], ids: Sequence[object]) -> None:
    for start in range(0, len(ids), AT_ONCE):
        model._default_manager.filter(pk__in=ids[start : start + AT_ONCE]).delete()
