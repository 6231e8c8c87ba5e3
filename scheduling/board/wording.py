"""Steps in words. One wording serves the preview, the undo button and the history."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bookings.models import Booking
from scheduling.plans.models import Action, Plan
from tinkerplan.broker.templatetags.shown import clock
from tinkerplan.wording.sentence_values import seeded

STEPS = {
    "run": gettext_lazy("Plan the day"),
    "replan": gettext_lazy("Replan the rest"),
    "take_in": gettext_lazy("Take in the changes"),
    "repair": gettext_lazy("Repair the day"),
    "restore": gettext_lazy("Restore version %(version)s"),
    "combine": gettext_lazy("Combine %(bookings)s with %(onto)s"),
    "split": gettext_lazy("Let %(bookings)s ride alone"),
    "move": gettext_lazy("Move %(bookings)s to a drive of its own"),
    "move into": gettext_lazy("Move %(bookings)s to drive %(into)s"),
    "match into": gettext_lazy("Match %(bookings)s into drive %(into)s"),
    "unmatch": gettext_lazy("Unmatch the ride of %(booking)s from drive %(drive)s"),
    "reorder": gettext_lazy("Reorder the stops of drive %(drive)s"),
    "assign": gettext_lazy("Give drive %(drive)s to %(fleet)s"),
    "shift": gettext_lazy("Pick %(booking)s up at %(time)s"),
    "keep_apart": gettext_lazy("Keep %(booking)s and %(other)s apart"),
    "allow_together": gettext_lazy("Stop keeping %(booking)s and %(other)s apart"),
    "pin ride": gettext_lazy("Pin the ride of %(booking)s"),
    "pin drive": gettext_lazy("Pin drive %(drive)s"),
    "unpin ride": gettext_lazy("Unpin the ride of %(booking)s"),
    "unpin drive": gettext_lazy("Unpin drive %(drive)s"),
}


SINGLE = ("booking", "onto", "other")

StepData = Mapping[str, Any]


class Wording:
    """For these steps. A step has only references, and the names are looked up together."""

    def __init__(self, day: date, steps: Iterable[StepData], *, references: bool = False) -> None:
        named = {
            name
            for step in steps
            for name in (*step.get("bookings", ()), *(step[key] for key in SINGLE if key in step))
        }
        rows = Booking.objects.filter(reference__in=named).exclude(name="")
        self._day = day
        self._names = {
            reference: f"{name} ({reference})" if references else name
            for reference, name in rows.values_list("reference", "name")
        }

    def doing(self, step: StepData, action: str = "") -> str:
        """`action` says whether the step is taken, undone or redone."""
        said = self._step(step or {"action": "run"})
        if action == Action.UNDO:
            return _("Undo: %(step)s") % {"step": said}
        if action == Action.REDO:
            return _("Redo: %(step)s") % {"step": said}
        if action == Action.ASIDE:
            return _("%(step)s; set aside, as the day was edited or published") % {"step": said}
        return said

    def _step(self, step: StepData) -> str:
        kind = step["action"]
        detail = step.get("what") or ("into" if "into" in step else "")
        values = {key: self._names.get(step[key], step[key]) for key in SINGLE if key in step}
        values["bookings"] = ", ".join(self._names.get(n, n) for n in step.get("bookings", ()))
        values["fleet"] = ", ".join(
            filter(None, [step.get("carrier"), seeded(step.get("vehicle") or "")])
        )
        if "pickup" in step:
            values["time"] = clock(datetime.fromisoformat(step["pickup"]), self._day)
        return str(STEPS.get(f"{kind} {detail}") or STEPS[kind]) % {**step, **values}


def story(
    plans: Sequence[Plan], most: int | None = None, *, references: bool = False
) -> list[tuple[Plan, str]]:
    """The first of these versions of a day, each with what made it."""
    steps = {plan.version: plan.step for plan in plans}
    # An undo has the step that it went back to, and took back that of the version before it.
    taken = [
        (plan, steps.get(plan.previous or 0, {}) if plan.action == Action.UNDO else plan.step)
        for plan in plans[:most]
    ]
    if not taken:
        return []
    wording = Wording(plans[0].day, (step for _plan, step in taken), references=references)
    return [(plan, wording.doing(step, plan.action)) for plan, step in taken]
