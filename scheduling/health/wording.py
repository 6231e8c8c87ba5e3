"""The report, as an administrator reads it."""

from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from scheduling.health.report import report

# Each part's name, and what its failure means.
PARTS = {
    "database": (_("Database"), ""),
    "queue": (_("Queue"), _("No run starts and no message is sent until it is back.")),
    "worker_planning": (_("Planning worker"), _("Runs and large imports are waiting.")),
    "worker_messages": (_("Messages worker"), _("No message is sent, and no nightly run starts.")),
    "worker_studies": (_("Studies worker"), _("Studies and the figures for Insight are waiting.")),
    "beat": (_("Clock (beat)"), _("No nightly run starts, and no reminder is sent.")),
    "plan": (_("Nightly plan"), _("Today or tomorrow needs a planner. See Days.")),
}
STATES = {
    "ok": pgettext_lazy("health", "In order"),
    "down": pgettext_lazy("health", "Not answering"),
    "silent": pgettext_lazy("health", "Not running"),
    "failed": pgettext_lazy("health", "Failed"),
    "overdue": pgettext_lazy("health", "Overdue"),
}


class Line(NamedTuple):
    part: str
    name: str
    state: str
    # Empty while all is well.
    trouble: str
    at: datetime | None


def health_lines() -> list[Line]:
    lines = []
    for part, (state, at) in report(database_works=True).items():
        name, trouble = map(str, PARTS[part])
        lines.append(Line(part, name, str(STATES[state]), "" if state == "ok" else trouble, at))
    return lines
