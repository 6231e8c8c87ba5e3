"""What goes by age alone, long before its booking does."""

from collections.abc import Iterator
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from bookings.importing.jobs import forget_old
from scheduling.api.models import Receipt
from scheduling.privacy import mail
from tinkerplan.geo.tidying import forget_old_answers
from tinkerplan.outbox.models import Message

RECEIPTS_KEPT = timedelta(days=30)
# From when it ceased to be of use, so that its topic is not written about again.
MESSAGES_KEPT = timedelta(days=60)
AT_ONCE = 500


def expire() -> Iterator[None]:
    now = timezone.now()
    forget_old()
    forget_old_answers()
    receipts = Receipt.objects.filter(created_at__lt=now - RECEIPTS_KEPT)
    while ids := list(receipts.values_list("pk", flat=True)[:AT_ONCE]):
        Receipt.objects.filter(pk__in=ids).delete()
        yield
    old = Message.objects.filter(expires_at__lt=now - MESSAGES_KEPT, claimed=False)
    while messages := list(old.only("pk")[:AT_ONCE]):
        with transaction.atomic():
            mail.delete(messages)
        yield
    mail.delete_strays(now - MESSAGES_KEPT)
