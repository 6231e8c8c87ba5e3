from datetime import datetime, time

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from bookings.models import Booking
from carriers.models import Carrier
from tinkerplan.broker.models import Settings
from tinkerplan.constraints import between, one_of, only_row
from tinkerplan.outbox.models import Message


class TellingRules(Settings):
    later_minutes = models.PositiveSmallIntegerField(
        _("tell a later pick-up from (minutes)"),
        default=5,
        help_text=_("Counted from the time last told. An earlier pick-up is always told."),
    )
    confirm_hours = models.PositiveSmallIntegerField(
        _("confirm by (hours before the pick-up)"),
        default=10,
        help_text=_("Whoever has not confirmed a new time by then goes on the call list."),
    )
    automatic = models.BooleanField(
        _("send automatically"),
        default=False,
        help_text=_("On publishing. Otherwise messages wait for staff under To tell."),
    )
    by_email = models.BooleanField(_("send by e-mail"), default=True)
    by_sms = models.BooleanField(_("send by SMS"), default=True)
    quiet_from = models.TimeField(_("quiet from"), default=time(22))
    quiet_until = models.TimeField(
        _("quiet until"), default=time(7), help_text=_("The same time twice means no quiet hours.")
    )
    quiet_margin_minutes = models.PositiveSmallIntegerField(
        _("cannot wait within (minutes after quiet hours)"),
        default=180,
        help_text=_("A message goes at once if the old or the new pick-up is sooner than this."),
    )

    class Meta:
        verbose_name = _("messages to customers")
        constraints = [
            only_row("telling"),
            between("telling", "later_minutes", 1, 120),
            between("telling", "confirm_hours", 1, 168),
            between("telling", "quiet_margin_minutes", 0, 1440),
        ]


class NoticeState(models.TextChoices):
    # In the queue.
    OPEN = "open"
    # A provider took a message, and the customer has not confirmed it.
    SENT = "sent"
    # Confirmed or told by staff, or followed by another time that was told.
    DONE = "done"
    # Never told, and no longer true or needed.
    DROPPED = "dropped"


LIVE = (NoticeState.OPEN, NoticeState.SENT)


class About(models.TextChoices):
    # It has moved, or no longer holds.
    TIME = "time"
    # The time that was given without a promise now has a taxi. It needs no confirming.
    TAXI = "taxi"
    # Only the firm is another. It needs no confirming and no call.
    FIRM = "firm"


class Notice(models.Model):
    """One thing that one booking's customer must hear. Another new time is another notice."""

    booking = models.ForeignKey(Booking, models.CASCADE, related_name="notices")
    old = models.DateTimeField()
    # Empty if the booking has lost its taxi.
    new = models.DateTimeField(null=True, blank=True)
    # After this it is of no use.
    until = models.DateTimeField(db_index=True)
    state = models.CharField(max_length=7, choices=NoticeState, default=NoticeState.OPEN)
    about = models.CharField(max_length=4, choices=About, default=About.TIME)
    # It follows one for which the customer was on the call list, so they stay on it.
    listed = models.BooleanField(default=False)
    # It puts right a message that was overtaken, so the smallest difference counts.
    correction = models.BooleanField(default=False)
    # The customer may be going by this, and not by `Booking.told_pickup`.
    unsettled = models.BooleanField(default=False)

    created_at = models.DateTimeField(default=timezone.now)
    # When staff, or the settings, said to send it.
    released_at = models.DateTimeField(null=True, blank=True)
    released_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    # In spite of quiet hours.
    at_once = models.BooleanField(default=False)
    sent_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("notice", "state", NoticeState),
            one_of("notice", "about", About),
            models.UniqueConstraint(
                name="notice_one_open", fields=["booking"], condition=Q(state="open")
            ),
        ]

    def __str__(self) -> str:
        return f"Notice {self.pk}"

    @property
    def needed_by(self) -> datetime:
        """When the customer starts to wait, or the taxi does."""
        return min(self.old, self.new or self.old)


class Sending(models.Model):
    """A notice has a message for each channel, and the parts of a party may share one."""

    notice = models.ForeignKey(Notice, models.CASCADE, related_name="sendings")
    message = models.ForeignKey(Message, models.CASCADE, related_name="sendings")
    # The booking's firm when the message was last worded.
    carrier = models.ForeignKey(Carrier, models.SET_NULL, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        return f"Notice {self.notice_id} in message {self.message_id}"


class Heard(models.Model):
    """What a customer knows of their taxi, besides `Booking.told_pickup`."""

    booking = models.OneToOneField(Booking, models.CASCADE, primary_key=True, related_name="heard")
    # False if their time was given while the published day had no taxi for them.
    promised = models.BooleanField(default=True)
    # The firm that a message or a confirmation named.
    carrier = models.ForeignKey(Carrier, models.SET_NULL, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        return f"Heard of booking {self.pk}"


class Confirmation(models.Model):
    booking = models.ForeignKey(Booking, models.CASCADE, related_name="confirmations")
    pickup = models.DateTimeField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Confirmation {self.pk}"


class CallRequest(models.Model):
    """A reason to phone that is not a new pick-up time."""

    booking = models.ForeignKey(Booking, models.CASCADE, related_name="call_requests")
    reason = models.TextField()
    # The id of the booking's flight at the time. The request lapses with a move to another.
    flight_then = models.BigIntegerField(default=0)
    # It lapses once the plan no longer has the party arrive late.
    late_arrival = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                name="call_request_once",
                fields=["booking", "reason", "flight_then"],
                condition=Q(ended_at=None),
            )
        ]

    def __str__(self) -> str:
        return f"Call request {self.pk}"


class Outcome(models.TextChoices):
    REACHED = "reached", _("Reached")
    NO_ANSWER = "no_answer", pgettext_lazy("phone call", "No answer")
    VOICEMAIL = "voicemail", _("Voicemail")
    WRONG_NUMBER = "wrong_number", _("Wrong number")


class Call(models.Model):
    # The first part of the party.
    booking = models.ForeignKey(Booking, models.CASCADE, related_name="calls")
    outcome = models.CharField(max_length=12, choices=Outcome)
    # The pick-up times that the customer was told, in ISO 8601.
    told = models.JSONField(default=list, blank=True)
    note = models.TextField(blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    # Of the form, so that a second tap logs nothing.
    key = models.UUIDField()

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("call", "outcome", Outcome),
            models.UniqueConstraint(name="call_once", fields=["key", "outcome"]),
        ]

    def __str__(self) -> str:
        return f"Call {self.pk}"
