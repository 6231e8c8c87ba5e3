"""Making a calibration the planning policy."""

from collections.abc import Collection
from copy import copy

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.insight.calibration.formula import HANDLING, MARGIN, TRAVEL, Formula
from scheduling.insight.calibration.models import Calibration
from scheduling.insight.calibration.result import Result
from scheduling.plans.models import Policy
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User
from tinkerplan.broker import changes
from tinkerplan.wording.formats import exact

Values = dict[str, float]


def offered(result: Result) -> dict[str, Values]:
    """The new values by part. `travel` always goes, and the others are options."""
    fitted = result.fitted.model_dump()
    parts = {"travel": {name: fitted[name] for name in TRAVEL}}
    if result.handling_fitted:
        parts["handling"] = {name: fitted[name] for name in HANDLING}
    return parts | {"margin": {MARGIN: result.fitted_score.margin}}


def faults(policy: Policy, values: Values) -> list[str]:
    """Why the policy cannot hold these."""
    trial = _with(copy(policy), values)
    try:
        trial.validate_constraints()
    except ValidationError as error:
        return error.messages
    return []


def risks(result: Result, policy: Policy, values: Values) -> list[str]:
    """Why planned times would be shorter with these than the ones that were tested."""
    after, score, found = _with(copy(policy), values), result.fitted_score, []
    if after.safety_margin_percent < score.margin:
        short = _(
            "This formula needs a safety margin of %(needed)d%%, and the policy would have "
            "%(margin)s%%. With no margin, %(late).0f%% of the trips held out were late."
        )
        late = 100 - score.on_time_percent
        found.append(
            short
            % {"needed": score.margin, "margin": exact(after.safety_margin_percent), "late": late}
        )
    if result.handling_within and (Formula.of(after).handling < result.fitted.handling).any():
        found.append(_("The speeds were fitted with longer handling than the policy would have."))
    return found


def stamp(policy: Policy) -> str:
    """Of the values that a page shows as the old ones."""
    return " ".join(str(float(getattr(policy, name))) for name in (*TRAVEL, *HANDLING, MARGIN))


def apply(calibration: Calibration, options: Collection[str], seen: str, user: User) -> None:
    """All or nothing. The option `risk` accepts any `risks`. Raises RefusedError."""
    values: Values = {}
    for part, new in offered(calibration.result).items():
        if part == "travel" or part in options:
            values |= new
    with changes.one_at_a_time():
        policy = Policy.load()
        if seen != stamp(policy):
            raise changes.RefusedError(
                _("The planning policy has changed since you opened this page. Check it again.")
            )
        if found := faults(policy, values):
            raise changes.RefusedError(" ".join(found))
        if (taken := risks(calibration.result, policy, values)) and "risk" not in options:
            way = _("Customers could miss their flights. To apply it anyway, tick the last box.")
            raise changes.RefusedError(" ".join([*taken, way]))
        changes.save(_with(policy, values), user)
        Calibration.objects.filter(pk=calibration.pk).update(applied_at=timezone.now())
        audit.record(
            user, "applied", calibration, name=calibration.name, values=values, risks=taken
        )


def _with(policy: Policy, values: Values) -> Policy:
    for name, value in values.items():
        setattr(policy, name, value)
    return policy
