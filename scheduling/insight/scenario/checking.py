"""Refusing a scenario that cannot be worked out, before any work is done."""

from collections import Counter

from django.utils.translation import gettext as _

from bookings.promises import ECONOMIC
from scheduling.engine.problem import MAX_CARRIERS
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.scenario.records import Refused, Snapshot
from scheduling.insight.scenario.terms import class_terms, settings_for
from tinkerplan.wording.formats import figure

__all__ = ["Refused", "check"]

MOST_A_NIGHT = 10_000
MOST_IN_ALL = 250_000


def check(snapshot: Snapshot, changes: Changes) -> None:
    _check_carriers(snapshot, changes)
    terms = class_terms(snapshot, changes)[ECONOMIC]
    if terms["min_extra_minutes"] > terms["max_extra_minutes"]:
        text = _(
            "The extra always allowed (%(min_extra_minutes)d minutes) is above the most extra "
            "(%(max_extra_minutes)d minutes)."
        )
        raise Refused(text % terms)
    _check_size(snapshot, changes.demand)


def _check_carriers(snapshot: Snapshot, changes: Changes) -> None:
    known = [carrier.name for carrier in snapshot.settings.carriers]
    for name in (*changes.dropped_carriers, *(depot.like for depot in changes.added_depots)):
        if name not in known:
            raise Refused(_("There is no active carrier called “%(name)s”.") % {"name": name})
    taken = {name.strip().casefold() for name in known}
    for depot in changes.added_depots:
        if (plain := depot.name.strip().casefold()) in taken:
            text = _("There is a carrier or depot called “%(name)s” already. Choose another name.")
            raise Refused(text % {"name": depot.name})
        taken.add(plain)
    carriers = settings_for(snapshot, changes).carriers
    if not any(fleet.count != 0 for carrier in carriers for fleet in carrier.fleet):
        raise Refused(_("No carrier with a vehicle is left. Keep one, or add a depot."))
    if len(carriers) > MAX_CARRIERS:
        raise Refused(_("A scenario has at most %(most)d carriers.") % {"most": MAX_CARRIERS})


def _check_size(snapshot: Snapshot, demand: float) -> None:
    if (total := round(snapshot.bookings_count * demand)) <= MOST_A_NIGHT:
        return
    days = Counter(trip.booking.time.date() for trip in snapshot.trips if not trip.optional)
    day, busiest = days.most_common(1)[0]
    if (count := round(busiest * demand)) > MOST_A_NIGHT:
        text = _(
            "%(day)s would have %(count)s bookings, and the limit is %(most)s a night. "
            "Lower the demand, or take other days."
        )
        raise Refused(text % {"day": day, "count": figure(count), "most": figure(MOST_A_NIGHT)})
    if total > MOST_IN_ALL:
        text = _(
            "The scenario would have %(count)s bookings, and the limit is %(most)s. "
            "Lower the demand, or take fewer days."
        )
        raise Refused(text % {"count": figure(total), "most": figure(MOST_IN_ALL)})
