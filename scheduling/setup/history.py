"""The audit entries about settings, in words."""

from typing import NamedTuple

from django.apps import apps
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from tinkerplan.accounts.models import AuditEntry
from tinkerplan.wording.formats import local_figure
from tinkerplan.wording.sentences import translated

SUBJECTS = {
    "accounts.token": gettext_lazy("API token %(name)s"),
    "accounts.user": gettext_lazy("User %(name)s"),
    "bookings.airport": gettext_lazy("Airport %(name)s"),
    "bookings.airporttimerules": gettext_lazy("Airport time"),
    "bookings.discountrules": gettext_lazy("Economic discount"),
    "bookings.promise": gettext_lazy("Promise %(name)s"),
    "broker.broker": gettext_lazy("Broker"),
    "carriers.carrier": gettext_lazy("Carrier %(name)s"),
    "carriers.carrieruser": gettext_lazy("Carrier login %(name)s"),
    "carriers.fleet": gettext_lazy("Fleet of %(name)s"),
    "carriers.vehicletype": gettext_lazy("Vehicle type %(name)s"),
    "drivers.restrules": gettext_lazy("Rest and breaks"),
    "importing.importsettings": gettext_lazy("Date order of imports"),
    "plans.distancetable": gettext_lazy("Distance table %(name)s"),
    "plans.policy": gettext_lazy("Planning policy"),
    "privacy.retention": gettext_lazy("Retention of personal details"),
    "telling.tellingrules": gettext_lazy("Messages to customers"),
    "texts.template": gettext_lazy("Message template “%(name)s”"),
}
ACTIONS = {
    "added": gettext_lazy("added"),
    "changed": gettext_lazy("changed"),
    "deleted": gettext_lazy("deleted"),
    "reset": gettext_lazy("was reset to its default"),
    "revoked": gettext_lazy("revoked"),
    "password changed": gettext_lazy("has a new password"),
    "unlocked": gettext_lazy("was unlocked"),
    "two-step turned on": gettext_lazy("turned two-step login on"),
    "two-step turned off": gettext_lazy("turned two-step login off"),
    "two-step reset": gettext_lazy("had their two-step login reset"),
    "new recovery codes": gettext_lazy("made new recovery codes"),
    "used a recovery code": gettext_lazy("used a recovery code"),
    "invited": gettext_lazy("was invited"),
    "invited again": gettext_lazy("was invited again"),
    "is no longer invited": gettext_lazy("is no longer invited"),
    "was sent a password link": gettext_lazy("was sent a password link"),
    "accepted the invitation": gettext_lazy("accepted the invitation"),
    "deactivated": gettext_lazy("was deactivated"),
    "reactivated": gettext_lazy("was reactivated"),
}


class Change(NamedTuple):
    entry: AuditEntry
    summary: str
    # Label, before and after.
    values: list[tuple[str, object, object]]


def latest_changes(count: int) -> list[Change]:
    entries = AuditEntry.objects.filter(subject_type__in=SUBJECTS).select_related("user")
    return [_describe(entry) for entry in entries.reverse()[:count]]


def _describe(entry: AuditEntry) -> Change:
    name = entry.detail.get("name") or entry.detail.get("login") or entry.subject_id
    if entry.subject_type == "texts.template":
        name = ", ".join(map(translated, str(name).split(", ")))
    subject = SUBJECTS[entry.subject_type] % {"name": name}
    before, after = entry.detail.get("before", {}), entry.detail.get("after", {})
    values = [
        (str(field.verbose_name), _shown(before[field.name]), _shown(after[field.name]))
        for field in apps.get_model(entry.subject_type)._meta.fields
        if field.name in before and field.name in after and before[field.name] != after[field.name]
    ]
    return Change(
        entry, f"{subject} {ACTIONS.get(entry.action) or translated(entry.action)}", values
    )


def _shown(value: object) -> object:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float):
        return local_figure(str(value))
    return _("empty") if value in (None, "") else value
