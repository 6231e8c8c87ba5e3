"""Saying so when a value of a sweep changes nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from scheduling.insight.lab.comparing import Comparison, Entry
from scheduling.insight.lab.knobs import KNOBS
from scheduling.insight.lab.measures import MEASURES
from scheduling.insight.lab.values import values_of

OUTCOME = [MEASURES[key] for key in ("km", "outlay", "customer_minutes", "unplanned")]


def _is_flat(entries: Sequence[Entry], key: str, values: Sequence[Any]) -> bool:
    outcomes = defaultdict(set)
    for entry in entries:
        if entry.cell[key] in values:
            rest = tuple(value for name, value in entry.cell.items() if name != key)
            outcomes[rest].add(tuple(round(each.of(entry.figures) or 0) for each in OUTCOME))
    return all(len(each) == 1 for each in outcomes.values())


def flat_stretches(comparison: Comparison) -> Iterator[str]:
    if comparison.unfinished:
        return
    entries = [entry for entry in comparison.done if entry.cell]
    for key, values in comparison.design.axes:
        knob, starts = KNOBS[key], range(len(values) - 1)
        start = next((n for n in starts if _is_flat(entries, key, values[n:])), None)
        if start is None or (start and knob.choices):
            continue
        text = (
            _("“%(name)s” changes nothing from %(value)s upwards.")
            if start
            else _("“%(name)s” changes nothing in this sweep.")
        ) % {"name": knob.label, "value": knob.shown(values[start])}
        terms = [values_of(comparison.study.live, entry.row.given) for entry in entries]
        shares = {each.get("max_extra_fraction") for each in terms}
        if key == "max_extra_minutes" and None not in shares:
            text += " " + _(
                "Extra time is also held to a share of the trip (%(share)s), and the lower limit "
                "counts. To see what the minutes alone are worth, set “Extra as a share of the "
                "trip” to “no limit”, or start from the question “Extra minutes”."
            ) % {
                "share": ", ".join(map(KNOBS["max_extra_fraction"].shown, sorted(shares, key=str)))
            }
        yield text
