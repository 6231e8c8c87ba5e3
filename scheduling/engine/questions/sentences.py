"""The answer to "why not together?" in words for the planner."""

from collections.abc import Sequence

from scheduling.engine.english import english
from scheduling.engine.fleets import Fleets
from scheduling.engine.questions.answers import Place
from scheduling.engine.violations import Rule, Violation

# The validator's messages for these go on from the bookings' names.
PREDICATES = {
    Rule.AIRPORT_TIME,
    Rule.FIXED_DRIVE,
    Rule.KEEP_APART,
    Rule.KEEP_TOGETHER,
    Rule.NOT_SHARED,
    Rule.PINNED_CARRIER,
    Rule.PINNED_RIDE,
    Rule.WAIT,
}
PLURALS = {"is": "are", "was": "were"}
# What `impossible` makes of a message and its subject. Listed so that a page can translate it.
CLAUSES = (
    english("%(who)s reaches the airport %(minutes)s minutes late"),
    english("%(who)s is picked up %(minutes)s minutes before being ready"),
    english("%(who)s waits %(minutes)s minutes; at most %(most)s were promised"),
    english("%(who)s has %(minutes)s extra minutes; at most %(most)s were promised"),
    english("%(who)s was promised a ride alone"),
    english("%(who)s were promised a ride alone"),
    english("%(who)s is in a drive that is pinned or under way"),
    english("%(who)s are in a drive that is pinned or under way"),
    english("%(who)s is pinned to %(carrier)s, not %(firm)s"),
    english("%(who)s must be kept apart"),
    english("%(who)s must ride together"),
    english("%(who)s must stay in their pinned ride, with nobody else"),
    english("the drive is outside the available hours of %(carrier)s"),
    english("the drive would have left its depot %(minutes)s minutes ago"),
)


def already(names: Sequence[str], matching: bool) -> str:
    if matching:
        return english("%(names)s are already in one drive.", names=_listed(names))
    return english("%(names)s already share a ride.", names=_listed(names))


def impossible(names: Sequence[str], matching: bool, violation: Violation) -> str:
    rule, who, why = violation.rule, violation.references, violation.message
    if rule in PREDICATES:
        verb, _, rest = why.partition(" ")
        verb = PLURALS.get(verb, verb) if len(who) > 1 else verb
        why = f"{'they' if set(who) == set(names) else _listed(who)} {verb} {rest}"
    elif rule == Rule.EXTRA:
        why = f"{_listed(who)} has {why}"
    elif rule == Rule.AVAILABLE_HOURS:
        why = f"the drive {why}"
    if rule in (Rule.EXTRA, Rule.WAIT, Rule.AIRPORT_TIME, Rule.DRIVER_WAIT, Rule.SERVICE_TIME):
        why = english("at best, %(why)s", why=why)
    if matching:
        return english(
            "%(names)s cannot be matched in one drive: %(why)s.", names=_listed(names), why=why
        )
    return english("%(names)s cannot share a ride: %(why)s.", names=_listed(names), why=why)


def not_directly(names: Sequence[str], violation: Violation) -> str:
    return english(
        "%(names)s cannot follow each other directly: at best, %(why)s. They could be "
        "in one drive only with another ride in between.",
        names=_listed(names),
        why=violation.message,
    )


def possible(fleets: Fleets, names: Sequence[str], matching: bool, place: Place) -> str:
    rated = (fleets.per_km != 1).any() or fleets.per_minute.any() or fleets.per_drive.any()
    change = round(place.cost_change, 2) if rated else round(place.km_change, 1)
    amount = f"{abs(change):,.2f}" if rated else _km(place.km_change)
    km = place.km_change
    if rated and round(km, 1):
        detail = (
            english("%(km)s more", km=_km(km)) if km > 0 else english("%(km)s less", km=_km(km))
        )
        dearer = english("but the plan would cost %(cost)s more (%(why)s)", cost=amount, why=detail)
        cheaper = english("and that saves %(cost)s (%(why)s)", cost=amount, why=detail)
    else:
        dearer = english("but the plan would cost %(cost)s more", cost=amount)
        cheaper = english("and that saves %(cost)s", cost=amount)
    same = english("and the plan would cost the same")
    outcome = dearer if change > 0 else cheaper if change < 0 else same
    if matching:
        sentence = english(
            "%(names)s can be matched in one drive, %(outcome)s.",
            names=_listed(names),
            outcome=outcome,
        )
    else:
        sentence = english(
            "%(names)s can share a ride, %(outcome)s.", names=_listed(names), outcome=outcome
        )
    if new := [change.reference for change in place.changed_pickups if change.before is None]:
        sentence += " " + english("%(names)s would no longer be unplanned.", names=_listed(new))
    return sentence


def _km(km: float) -> str:
    return f"{abs(km):,.0f} km" if abs(km) >= 10 else f"{round(abs(km), 1):g} km"


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
