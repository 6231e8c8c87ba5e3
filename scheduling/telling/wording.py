"""The text of a customer's message, from the booking and the plan as they are now."""

from collections.abc import Mapping, Sequence

from scheduling.plans.models import Placement
from scheduling.telling.links import link_to
from scheduling.telling.models import About, Notice
from scheduling.texts.kinds import Text
from scheduling.texts.writing import Facts, Kind, Taxi, Writer
from tinkerplan.wording.languages import speaking
from tinkerplan.wording.sentence_values import seeded


def text_of(
    notices: Sequence[Notice],
    placements: Mapping[int, Placement | None],
    channel: str,
    writer: Writer,
) -> Text:
    """The notices are of one party, and all have a new time or none has."""
    own, *others = [_taxi(notice, placements.get(notice.booking_id)) for notice in notices]
    booking = notices[0].booking
    town = f"{booking.postcode} {booking.city}".strip()
    with speaking(booking.language):
        airport = seeded(booking.airport.name)
    facts = Facts(
        reference=(booking.lead or booking).reference,
        direction=booking.direction,
        old=own.old,
        new=own.new,
        link=link_to(booking),
        name=booking.name,
        place=", ".join(filter(None, [booking.address, town])),
        airport=airport,
        flight=booking.flight_number,
        carrier=own.carrier,
        meeting_point=booking.airport.meeting_point_in(booking.language),
        shared=any(place.shared for n in notices if (place := placements.get(n.booking_id))),
        part=own.part,
        parts=booking.parts,
        others=others,
    )
    kind = Kind.MOVED if own.new else Kind.WITHDRAWN
    if all(notice.about != About.TIME for notice in notices):
        kind = Kind.TAXI
    return writer.write(kind, booking.language, channel, facts)


def _taxi(notice: Notice, placement: Placement | None) -> Taxi:
    carrier = placement.pickup.drive.carrier.name if placement and placement.pickup else ""
    return Taxi(part=notice.booking.part, old=notice.old, new=notice.new, carrier=carrier)
