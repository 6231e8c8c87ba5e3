"""Making a scenario the live policy, as it was studied."""

import hashlib
import json
from dataclasses import fields
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bookings.models import AirportTimeRules, Promise
from bookings.promises import ECONOMIC, Terms, revise_promise
from scheduling.insight.lab.design import Given, in_full
from scheduling.insight.lab.knobs import PLANNING, PROMISE, SWITCH, Knob
from scheduling.insight.lab.values import values_of
from scheduling.insight.scenario.snapshot import live_changes
from scheduling.insight.studies.models import Scenario, Status
from scheduling.plans.models import Policy
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User
from tinkerplan.broker import changes

TERMS = [field.name for field in fields(Terms)]
SLOT = "slot_minutes"
POLICY = [knob.key for knob in PLANNING if knob.key != SLOT]
SHARED = Knob("shared", gettext_lazy("Economic may share a ride"), (), choices=SWITCH)
SETTABLE = {knob.key: knob for knob in (SHARED, *PROMISE, *PLANNING)}


class Step(NamedTuple):
    label: str
    today: str
    after: str
    when: str
    # The live value is no longer the one that the study started from.
    moved: bool
    # The scenario did not change it, so applying it in full undoes a later change.
    put_back: bool


class Application:
    """What would change from today's values. With `only_own`, later changes to others stay."""

    def __init__(self, scenario: Scenario, only_own: bool = False) -> None:
        self.scenario, self.then = scenario, scenario.study.live
        alone = Promise.objects.filter(name=ECONOMIC, current=True, shared=False).exists()
        self.today = live_changes().given() | {"shared": not alone}
        # A preset shares. Single terms leave that as it was.
        shared = self.then.get("shared", self.today["shared"])
        shares = shared or "preset" in self.then | scenario.given
        self.target = values_of(self.then, scenario.given) | {"shared": shares}
        before = self.then | {"shared": shared or "preset" in self.then}
        self.own = {key for key, value in self.target.items() if (key, value) not in before.items()}
        if "preset" in scenario.given and self.own.intersection(TERMS):
            # Half a preset is a promise that nobody chose.
            self.own.update(TERMS)
        if only_own:
            self.target |= {key: value for key, value in self.today.items() if key not in self.own}
        self.changed: Given = {
            key: self.target[key]
            for key in SETTABLE
            if key in self.target and (key, self.target[key]) not in self.today.items()
        }

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.today, sort_keys=True).encode()).hexdigest()

    def steps(self) -> list[Step]:
        return [
            Step(
                str(SETTABLE[key].label),
                SETTABLE[key].shown(self.today[key]) if key in self.today else "–",
                SETTABLE[key].shown(value),
                _("From the next run") if key in POLICY else _("New bookings only"),
                key in self.then and self.then[key] != self.today.get(key),
                key not in self.own,
            )
            for key, value in self.changed.items()
        ]

    def put_back(self) -> list[Step]:
        return [step for step in self.steps() if step.put_back]

    @property
    def has_own(self) -> bool:
        return not self.own.isdisjoint(self.changed)

    def assumptions(self) -> list[tuple[str, str]]:
        return in_full({k: v for k, v in self.scenario.given.items() if k not in SETTABLE})


def apply(scenario: Scenario, digest: str, user: User, only_own: bool = False) -> Application:
    """Raises `changes.RefusedError`, and then nothing has changed."""
    if scenario.status != Status.DONE:
        raise changes.RefusedError(_("Only a finished scenario can become the live policy."))
    with changes.one_at_a_time():
        application = Application(scenario, only_own)
        if digest != application.digest:
            raise changes.RefusedError(
                _(
                    "The live values have changed since this page was shown, so nothing was "
                    "applied. Look at the changes again."
                )
            )
        if not application.changed:
            raise changes.RefusedError(_("This is the live policy already."))
        try:
            _save(application, user)
        except ValidationError as error:
            text = _("Nothing was applied: %(cause)s") % {"cause": " ".join(error.messages)}
            raise changes.RefusedError(text) from error
        study = scenario.study
        audit.record(user, "applied", study, name=study.name, scenario=scenario.number)
    return application


def _save(application: Application, user: User) -> None:
    changed = application.changed
    if changed.keys() & TERMS:
        terms = {key: application.target[key] for key in TERMS}
        # Not current, or it would clash with the row that it is to follow.
        Promise(name=ECONOMIC, current=False, **terms).full_clean()
        revise_promise(ECONOMIC, Terms(**terms), user)
    for row, keys in ((AirportTimeRules.load(), [SLOT]), (Policy.load(), POLICY)):
        if own := changed.keys() & keys:
            for key in own:
                setattr(row, key, changed[key])
            row.full_clean()
            changes.save(row, user)
