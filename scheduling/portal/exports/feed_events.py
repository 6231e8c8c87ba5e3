"""A firm's drives as calendar events. Of passengers they hold only towns and airports."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from hashlib import blake2b

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from carriers.models import CalendarFeed
from scheduling.plans.models import Drive
from scheduling.portal.drives import ever_published_drives, published_drives
from scheduling.portal.exports import wording
from scheduling.trips.firm_drives import (
    FirmDrive,
    drive_key,
    firm_drives,
    is_void,
    withdrawn_drives,
)
from tinkerplan.broker.templatetags.shown import clock, km
from tinkerplan.calendar_file import Event, Status
from tinkerplan.wording.sentence_values import seeded

DAYS_BACK, DAYS_AHEAD = 7, 31


def feed_events(feed: CalendarFeed, whole_url: Callable[[str], str]) -> list[Event]:
    """An event's sequence number rises when it differs from what was sent last."""
    while True:
        events = list(_events(feed))
        sent = {event.uid: _note(event, feed.sent.get(event.uid)) for event in events}
        unchanged = CalendarFeed.objects.filter(pk=feed.pk, revision=feed.revision)
        if sent == feed.sent or unchanged.update(sent=sent, revision=feed.revision + 1):
            return [
                replace(
                    event,
                    # Only now, so that reading under another host name changes no event.
                    url=whole_url(event.url),
                    sequence=sent[event.uid]["sequence"],
                    changed_at=datetime.fromisoformat(sent[event.uid]["at"]),
                )
                for event in events
            ]
        # Another reader came first, and may have seen newer drives.
        feed.refresh_from_db(fields=["sent", "revision"])


def _note(event: Event, last: dict | None) -> dict:
    digest = blake2b(repr(event).encode(), digest_size=8).hexdigest()
    if last and last["digest"] == digest:
        return last
    sequence = last["sequence"] + 1 if last else 0
    return {"digest": digest, "sequence": sequence, "at": timezone.now().isoformat()}


def _events(feed: CalendarFeed) -> Iterator[Event]:
    today = timezone.localdate()
    window = today - timedelta(days=DAYS_BACK), today + timedelta(days=DAYS_AHEAD)
    drives = published_drives(feed.carrier).filter(plan__day__range=window)
    current = firm_drives(drives.order_by("leaves_depot", "id"))
    for each in current:
        title = _("Drive %(number)d: %(route)s") % {
            "number": each.drive.number,
            "route": wording.route(each.shown),
        }
        if not each.accepted:
            # Not every calendar shows an event's status.
            title = f"{wording.answer(each)} · {title}"
        status: Status = "CONFIRMED" if each.accepted else "TENTATIVE"
        yield _event(
            feed, each.drive, title, "CANCELLED" if each.declined else status, _lines(each)
        )

    # A version that is published between the two queries must not give a drive twice.
    had = {drive_key(each.drive) for each in current}
    past = ever_published_drives(feed.carrier).filter(plan__day__range=window)
    for drive in withdrawn_drives(past):
        if drive_key(drive) not in had:
            title = _("Withdrawn · Drive %d") % drive.number
            yield _event(feed, drive, title, "CANCELLED", ())


def _event(
    feed: CalendarFeed, drive: Drive, title: str, status: Status, lines: tuple[str, ...]
) -> Event:
    return Event(
        uid=f"{drive_key(drive)}-{feed.uid}",
        start=drive.leaves_depot,
        end=drive.back_at_depot,
        summary=title,
        lines=lines,
        url=reverse("portal:day", args=[drive.plan.day]),
        status=status,
    )


def _lines(each: FirmDrive) -> tuple[str, ...]:
    drive = each.drive
    day: date = timezone.localdate(drive.leaves_depot)
    stops = [
        f"{clock(at.stop.time, day)} {at.stop.get_kind_display()} · "
        + (_("Cancelled") if is_void(at) else wording.town(at))
        for at in each.shown.stops
    ]
    warning = _("A booking was changed or cancelled after publishing. See My drives.")
    return (
        *([warning] if each.shown.out_of_date else []),
        f"{seeded(drive.vehicle_type.name)} · {km(drive.km)}",
        f"{clock(drive.leaves_depot, day)} {_('Leave the depot')}",
        *stops,
        f"{clock(drive.back_at_depot, day)} {_('Back at the depot')}",
    )
