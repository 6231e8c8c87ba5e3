"""Warnings and advice about a drive's driver and vehicle, in words."""

from datetime import datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from carriers.drivers.hours import BreakOnEmptyLeg, Finding, Limits, NoBreak, Overlap, ShortRest
from carriers.drivers.models import Driver, Vehicle
from scheduling.portal.drivers.load import Load
from scheduling.portal.drivers.roster import Duty
from tinkerplan.broker.templatetags.shown import clock
from tinkerplan.wording.formats import dated


def length(time: timedelta) -> str:
    hours, minutes = divmod(time // timedelta(minutes=1), 60)
    parts = [_("%d h") % hours] if hours else []
    if minutes or not hours:
        parts.append(_("%d min") % minutes)
    return " ".join(parts).replace(" ", "\N{NO-BREAK SPACE}")


def sentence(finding: Finding[Duty], name: object, duty: Duty, limits: Limits) -> str:
    values = {"name": name, "rest": length(limits.rest), "pause": length(limits.pause)}
    match finding:
        case Overlap(other):
            text = _("%(name)s is also on %(drive)s.")
            values["drive"] = other_drive(other, duty)
        case ShortRest(since, longest):
            text = _(
                "Too little rest: in the 24 hours from %(since)s, %(name)s is free for at most "
                "%(longest)s in one piece. %(rest)s is needed."
            )
            values |= {"since": _time(since, duty), "longest": length(longest)}
        case NoBreak(start, end):
            text = _(
                "No break: %(name)s works %(long)s, from %(start)s to %(end)s. "
                "A break of %(pause)s is due after %(work)s."
            )
            values |= {"long": length(end - start), "work": length(limits.work)}
            values |= {"start": _time(start, duty), "end": _time(end, duty)}
        case BreakOnEmptyLeg(way_out=True):
            text = _(
                "%(name)s needs a break of %(pause)s before the first pick-up, "
                "and so should leave the depot at %(time)s."
            )
            values["time"] = _time(duty.start - limits.pause, duty)
        case _:
            text = _(
                "%(name)s needs a break of %(pause)s after the last drop-off, "
                "and so is back at the depot at %(time)s."
            )
            values["time"] = _time(duty.end + limits.pause, duty)
    return text % values


def other_drive(other: Duty, seen_from: Duty) -> str:
    text = _("drive %(number)d, %(start)s–%(end)s")
    if other.day != seen_from.day:
        text = _("drive %(number)d of %(day)s, %(start)s–%(end)s")
    return text % {
        "number": other.number,
        "day": dated(other.day),
        "start": _time(other.start, seen_from),
        "end": _time(other.end, seen_from),
    }


def too_small(vehicle: Vehicle, load: Load) -> list[str]:
    size, found = vehicle.vehicle_type, []
    if load.passengers > size.seats:
        text = _("%(plate)s is too small: it takes %(has)d of the %(needs)d passengers.")
        found.append(text % {"plate": vehicle, "has": size.seats, "needs": load.passengers})
    if load.luggage > size.luggage:
        text = _("%(plate)s is too small: it takes %(has)d of the %(needs)d LU of luggage.")
        found.append(text % {"plate": vehicle, "has": size.luggage, "needs": load.luggage})
    return found


def retired(member: Driver | Vehicle) -> str:
    return _("%(name)s is retired.") % {"name": member}


def _time(moment: datetime, seen_from: Duty) -> str:
    return clock(moment, timezone.localdate(seen_from.start))
