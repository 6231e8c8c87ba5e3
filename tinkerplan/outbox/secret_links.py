"""A link that opens a login is made as its e-mail is handed over, so no table or file holds it."""

from django.conf import settings
from django.utils.module_loading import import_string

from tinkerplan.outbox.errors import RefusedError
from tinkerplan.outbox.models import Message
from tinkerplan.outbox.posting import link

MARK = "[secret link]"


def whole_body(message: Message) -> str:
    """The topic is a kind in `SECRET_LINKS` and a number, from which that makes the path."""
    kind, *rest = message.topic.split(" ")
    if kind not in settings.SECRET_LINKS:
        return message.body
    path = import_string(settings.SECRET_LINKS[kind])(int(rest[0]), message.to)
    if not path:
        raise RefusedError("Its link is no longer valid.", for_good=True)
    return message.body.replace(MARK, link(path))
