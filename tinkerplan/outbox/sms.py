"""Handing one SMS to Twilio. No error quotes Twilio, whose words may hold the phone number."""

import json
import re
from datetime import datetime
from http import HTTPStatus
from urllib.parse import urlencode

import urllib3
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext_noop

from tinkerplan.broker.models import Broker
from tinkerplan.outbox import one_request
from tinkerplan.outbox.errors import NotSentError, RefusedError

MOST_CHARACTERS = 1600
# Twilio's pages give both 4 and 10 hours as the most that a message may wait in its queue.
LEAST_VALIDITY, MOST_VALIDITY = 60, 4 * 3600
INTERNATIONAL = re.compile(r"\+[1-9][0-9]{6,14}")

# By the codes of https://www.twilio.com/docs/api/errors.
NEVER_TO_THIS_NUMBER = {
    21211: gettext_noop("the number is not valid"),
    21265: gettext_noop("the number is a short code"),
    21266: gettext_noop("the number is the sender's own"),
    21268: gettext_noop("the number is a premium number"),
    21408: gettext_noop("the account may not send to that country"),
    21608: gettext_noop("a trial account may only send to verified numbers"),
    21610: gettext_noop("the customer has unsubscribed"),
    21612: gettext_noop("the number cannot be reached from this sender"),
    21614: gettext_noop("the number is not a mobile number"),
    21617: gettext_noop("the text is too long"),
    21635: gettext_noop("the number is a landline"),
}
NOT_TO_ANYONE_NOW = {
    20003: gettext_noop("the account SID or the auth token is wrong, or the account is not active"),
    20404: gettext_noop("the account is not known"),
    20429: gettext_noop("too many requests"),
    21611: gettext_noop("the sender's queue is full"),
    21701: gettext_noop("the messaging service is not known"),
    **dict.fromkeys(
        (21212, 21606, 21659, 21660, 21661), gettext_noop("TWILIO_FROM is not a usable sender")
    ),
}
EXPLAINED = gettext_noop("Twilio: error %(code)d, %(why)s.")


def delivers() -> bool:
    """Whether an SMS goes to Twilio. The demo's made-up people are never written to."""
    return bool(settings.TWILIO_ACCOUNT_SID) and not Broker.load().is_demo


def too_long(body: str) -> bool:
    return len(body.encode("utf-16-le")) // 2 > MOST_CHARACTERS


def send(to: str, body: str, *, expires_at: datetime | None = None) -> bool:
    """True once Twilio has taken it; False, with nothing sent, unless `delivers()`.

    It takes at most `TWILIO_TIMEOUT` seconds. Twilio drops what is still queued at `expires_at`.
    """
    if not delivers():
        return False
    if not INTERNATIONAL.fullmatch(to):
        raise RefusedError(
            gettext_noop("The number is not of the form +31612345678."), for_good=True
        )
    if not body.strip() or too_long(body):
        raise RefusedError(
            gettext_noop("An SMS has 1 to %d characters.") % MOST_CHARACTERS, for_good=True
        )
    seconds = (expires_at - timezone.now()).total_seconds() if expires_at else MOST_VALIDITY
    fields = {
        "To": to,
        "From": settings.TWILIO_FROM,
        "MessagingServiceSid": settings.TWILIO_MESSAGING_SERVICE_SID,
        "Body": body,
        "ValidityPeriod": min(max(int(seconds), LEAST_VALIDITY), MOST_VALIDITY),
    }
    account = settings.TWILIO_ACCOUNT_SID
    headers = urllib3.make_headers(
        user_agent="Tinkerplan", basic_auth=f"{account}:{settings.TWILIO_AUTH_TOKEN}"
    )
    try:
        status, answer = one_request.post(
            f"{settings.TWILIO_API_URL}/2010-04-01/Accounts/{account}/Messages.json",
            {**headers, "Content-Type": "application/x-www-form-urlencoded"},
            urlencode({name: value for name, value in fields.items() if value}).encode(),
            settings.TWILIO_TIMEOUT,
        )
    except NotSentError as error:
        raise NotSentError(f"Twilio: {error}.") from error.__cause__
    if status != HTTPStatus.CREATED:
        raise _failure(status, _code(answer))
    return True


def _code(answer: bytes) -> int:
    try:
        code = json.loads(answer)["code"]
    except (ValueError, TypeError, KeyError, RecursionError):
        return 0
    return code if isinstance(code, int) else 0


def _failure(status: int, code: int) -> NotSentError:
    cause = f"Twilio: error {code}" if code else f"Twilio: HTTP {status}"
    if code in NOT_TO_ANYONE_NOW:
        return NotSentError(EXPLAINED % {"code": code, "why": NOT_TO_ANYONE_NOW[code]})
    if status != HTTPStatus.BAD_REQUEST or not code:
        return NotSentError(f"{cause}.")
    if code in NEVER_TO_THIS_NUMBER:
        why = NEVER_TO_THIS_NUMBER[code]
        return RefusedError(EXPLAINED % {"code": code, "why": why}, for_good=True)
    # Twilio adds codes. An unknown one neither ends this message nor holds up the others.
    return RefusedError(f"{cause}.", for_good=False)
