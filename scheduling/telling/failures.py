"""A message's error as the desk can read it. The outbox keeps the exception's own text."""

import re

from django.utils.translation import gettext_lazy as _

from tinkerplan.wording.sentences import translated

EXCEPTION = re.compile(r"(\w+Error|SMTP\w+|gaierror|herror): ")
REPLY = re.compile(r"\d{3} ")
# By the start of the exception's name.
CAUSES = {
    ("ConnectionRefused", "SMTPConnect"): _("The mail server is not taking connections."),
    ("gaierror", "herror"): _("The mail server could not be found."),
    ("Timeout",): _("The mail server did not answer in time."),
    ("Connection", "BrokenPipe", "SMTPServerDisconnected"): _(
        "The connection to the mail server was lost."
    ),
    ("SMTPAuthentication",): _("The mail server refused our user name or password."),
    ("SMTPSenderRefused",): _("The mail server refused our sender's address."),
    ("SSL", "SMTPNotSupported"): _("There was no secure connection to the mail server."),
    ("Permission", "FileNotFound", "FileExists"): _("The system refused a file or a connection."),
}
OTHER = _("The e-mail could not be handed over.")
REFUSED = _("The mail server refused it: %s")


def failure_in_words(error: str) -> str:
    if found := EXCEPTION.match(error):
        known = (cause for names, cause in CAUSES.items() if found[1].startswith(names))
        return str(next(known, OTHER))
    return REFUSED % error if REPLY.match(error) else translated(error)
