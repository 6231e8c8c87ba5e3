"""Keeping a restored installation from acting on what may no longer be true."""

from django.contrib.sessions.models import Session
from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.plans.models import ACTIVE, Policy, Run, RunStatus
from scheduling.plans.runs import SILENT_FOR_TOO_LONG, recover_runs
from scheduling.telling.models import TellingRules
from tinkerplan.accounts import audit
from tinkerplan.broker.models import Broker
from tinkerplan.outbox.keeping import keeper_of
from tinkerplan.outbox.models import Message, Status


def settle(made_at: str, *, moving: bool) -> list[str]:
    """What was done, in words. When `moving`, nothing has happened since the backup."""
    audit.record(None, "restored", Broker(pk=1), backup_of=made_at)
    notes = _end_runs()
    if not moving:
        # Also those who have logged out since, or whose laptop was stolen.
        Session.objects.all().delete()
        notes += [*_stop_automatic_steps(), *_hold_messages(), "Everybody must log in again."]
    return notes


def _end_runs() -> list[str]:
    running = Run.objects.filter(status=RunStatus.RUNNING)
    if not (count := running.update(heartbeat_at=timezone.now() - 2 * SILENT_FOR_TOO_LONG)):
        return []
    recover_runs()
    return [f"Runs that were under way, and start again unless they were stopped: {count}."]


def _stop_automatic_steps() -> list[str]:
    """Or the night would be planned again from old bookings, and customers given those times."""
    Run.objects.filter(status__in=ACTIVE).update(publish=False)
    steps = {
        "publishing": Policy.objects.filter(auto_publish=True).update(auto_publish=False),
        "sending": TellingRules.objects.filter(automatic=True).update(automatic=False),
    }
    return [
        f"Automatic {step} is now OFF. Turn it on under Settings once the bookings are up to date."
        for step, was_on in steps.items()
        if was_on
    ]


def _hold_messages() -> list[str]:
    waiting = Message.objects.filter(status=Status.WAITING)
    error = _("Not sent, because a backup was restored. It may have gone out before that.")
    failed = {"status": Status.FAILED, "error": error, "ended_at": timezone.now()}
    in_doubt = list(waiting | Message.objects.filter(claimed=True))
    Message.objects.filter(claimed=True).update(claimed=False)
    count = waiting.update(**failed)
    for message in in_doubt:
        keeper = keeper_of(message)
        with keeper.locked():
            keeper.not_taken(message, in_doubt=True)
    # A keeper may have queued a correction.
    count += waiting.update(**failed)
    if not count:
        return []
    return [
        f"Waiting messages that will not be sent: {count:,}. Their customers are on the call "
        "list, and the outbox can send theirs again. Tell the carriers to check their drives."
    ]
