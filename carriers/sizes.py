from carriers.models import Fleet, VehicleType


def vehicle_sizes() -> list[tuple[int, int]]:
    """Seats and LU of the types that some carrier has; before there are carriers, of all types."""
    fleets = Fleet.objects.filter(carrier__active=True).exclude(count=0)
    types = VehicleType.objects.values_list("seats", "luggage")
    return list(types.filter(pk__in=fleets.values("vehicle_type"))) or list(types)
