"""Made-up rows for tests."""

from datetime import datetime
from itertools import count
from zoneinfo import ZoneInfo

from bookings.models import Airport, Booking, Promise
from bookings.orders import Order
from carriers.models import Carrier, CarrierUser, Fleet, VehicleType
from scheduling.plans.solo import solo_trips
from tinkerplan.accounts.models import User

ZONE = ZoneInfo("Europe/Amsterdam")
UTRECHT = (52.0886, 5.1174)
MAARSSEN = (52.1446, 5.0437)
ALPHEN = (52.129, 4.657)
numbers = count(1)


def local(text):
    moment = datetime.fromisoformat(text)
    return moment if moment.tzinfo else moment.replace(tzinfo=ZONE)


def make_user(role, carrier=None):
    user = User.objects.create_user(
        f"{role}{next(numbers)}", password="made-up-password", role=role
    )
    if carrier:
        CarrierUser.objects.create(user=user, carrier=carrier)
    return user


def make_carrier(name="Taxi Voorbeeld", at=ALPHEN, vehicles=("car", "bus"), **fleet):
    carrier = Carrier.objects.create(name=name, lat=at[0], lon=at[1])
    for vehicle in VehicleType.objects.filter(name__in=vehicles):
        Fleet.objects.create(carrier=carrier, vehicle_type=vehicle, **fleet)
    return carrier


def make_booking(time, direction="to", at=UTRECHT, promise="economic", airport="AMS", **fields):
    number = next(numbers)
    booking = Booking(
        **{
            "reference": f"T{number:04}",
            "name": f"Voorbeeld {number}",
            "passengers": 2,
            "luggage": 8,
            "precision": "given",
            **fields,
        },
        direction=direction,
        airport=Airport.objects.get(code=airport),
        promise=Promise.objects.get(name=promise, current=True),
        airport_time=local(time),
        airport_time_given=True,
        lat=at[0],
        lon=at[1],
    )
    booking.told_pickup = booking.told_pickup or solo_trips([booking])[0].pickup
    booking.save()
    return booking


def make_order(reference, airport="AMS", **fields):
    usual = {
        "direction": "to",
        "flight": "KL1001",
        "flight_time": local("2028-03-14 09:40"),
        "name": "Voorbeeld",
        "postcode": "3511 AB",
        "city": "Utrecht",
        "passengers": 2,
        "luggage": 8,
    }
    return Order(reference=reference, airport=Airport.objects.get(code=airport), **usual | fields)
