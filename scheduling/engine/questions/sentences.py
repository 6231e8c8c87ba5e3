"""The answer to "why not together?" in words for the planner."""

from collections.abc import Sequence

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


def already(names: Sequence[str], matching: bool) -> str:
    return f"{_listed(names)} {'are already in one drive' if matching else 'already share a ride'}."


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
        why = f"at best, {why}"
    return f"{_listed(names)} cannot {_goal(matching)}: {why}."


def not_directly(names: Sequence[str], violation: Violation) -> str:
    return (
        f"{_listed(names)} cannot follow each other directly: at best, {violation.message}. "
        "They could be in one drive only with another ride in between."
    )


def possible(fleets: Fleets, names: Sequence[str], matching: bool, place: Place) -> str:
    rated = (fleets.per_km != 1).any() or fleets.per_minute.any() or fleets.per_drive.any()
    change = round(place.cost_change, 2) if rated else round(place.km_change, 1)
    amount = f"{abs(change):,.2f}" if rated else _km(place.km_change)
    km = place.km_change
    detail = f" ({_km(km)} {'more' if km > 0 else 'less'})" if rated and round(km, 1) else ""
    if change > 0:
        outcome = f"but the plan would cost {amount} more{detail}"
    elif change < 0:
        outcome = f"and that saves {amount}{detail}"
    else:
        outcome = "and the plan would cost the same"
    sentence = f"{_listed(names)} can {_goal(matching)}, {outcome}."
    if new := [change.reference for change in place.changed_pickups if change.before is None]:
        sentence += f" {_listed(new)} would no longer be unplanned."
    return sentence


def _goal(matching: bool) -> str:
    return "be matched in one drive" if matching else "share a ride"


def _km(km: float) -> str:
    return f"{abs(km):,.0f} km" if abs(km) >= 10 else f"{round(abs(km), 1):g} km"


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
