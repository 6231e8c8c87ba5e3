"""Handing one e-mail to the mail server."""

from contextlib import suppress
from smtplib import SMTPDataError, SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.utils.translation import gettext_noop

from tinkerplan.broker.models import Broker
from tinkerplan.outbox.errors import NotSentError, RefusedError, UnreachedError
from tinkerplan.outbox.models import Message
from tinkerplan.outbox.secret_links import whole_body

# By name, because Django's test runner swaps the default for one that sends nothing.
SMTP = "django.core.mail.backends.smtp.EmailBackend"
FIRST_LASTING_CODE = 500


def delivers() -> bool:
    """Whether mail goes to a server. The demo's made-up people are never written to."""
    return bool(settings.EMAIL_HOST) and not Broker.load().is_demo


def send(message: Message) -> bool:
    """True once the server has taken it; False if it went to the outbox folder instead.

    It can wait `EMAIL_TIMEOUT` seconds for each of the server's replies.
    """
    # The header keeps out-of-office replies away.
    headers = {"Auto-Submitted": "auto-generated"}
    delivering = delivers()
    body = whole_body(message) if delivering else message.body
    mail = EmailMessage(message.subject, body, to=[message.to], headers=headers)
    try:
        if delivering:
            _hand_over(mail)
        else:
            _file(mail, f"{message.created_at:%Y%m%d-%H%M%S}-{message.pk}.eml")
    except SMTPRecipientsRefused as error:
        raise _refusal(*next(iter(error.recipients.values()))) from error
    except SMTPDataError as error:
        raise _refusal(error.smtp_code, error.smtp_error) from error
    except ValueError as error:
        raise RefusedError(str(error), for_good=True) from error
    except OSError as error:
        raise NotSentError(f"{type(error).__name__}: {error}") from error
    return delivering


def _refusal(code: int, reply: bytes | str) -> RefusedError:
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    return RefusedError(f"{code} {text}", for_good=code >= FIRST_LASTING_CODE)


def _hand_over(mail: EmailMessage) -> None:
    connection = get_connection(SMTP)
    try:
        try:
            connection.open()
        except OSError as error:
            raise UnreachedError(f"{type(error).__name__}: {error}") from error
        if not connection.send_messages([mail]):
            raise RefusedError(gettext_noop("There is no address."), for_good=True)
    finally:
        # A server that fails while saying goodbye has taken the message all the same.
        with suppress(OSError):
            connection.close()


def _file(mail: EmailMessage, name: str) -> None:
    """As .eml, which a mail program opens. Django's file backend writes logs, which it does not."""
    content = mail.message().as_bytes()
    settings.OUTBOX.mkdir(mode=0o700, exist_ok=True)
    (settings.OUTBOX / name).write_bytes(content)
