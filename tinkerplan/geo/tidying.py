from django.utils import timezone

from tinkerplan.geo import geocoding, routing
from tinkerplan.geo.models import GeocoderAnswer, RoadLeg, RoadShape


def forget_old_answers() -> None:
    """They say where customers live, and would otherwise pile up for ever."""
    now = timezone.now()
    GeocoderAnswer.objects.filter(fetched_at__lt=now - geocoding.KEPT).delete()
    for model in RoadLeg, RoadShape:
        model.objects.filter(fetched_at__lt=now - routing.KEPT).delete()
