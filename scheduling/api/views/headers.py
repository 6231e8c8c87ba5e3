import re

from django.utils.translation import gettext as _
from rest_framework.request import Request

from scheduling.api.errors import ApiError
from scheduling.api.models import LONGEST_KEY

# A proxy that compresses an answer marks its ETag as weak.
ETAG = re.compile(r'(?:W/)?("?)([0-9]{1,18})\1')


def idempotency_key(request: Request) -> str:
    key = request.headers.get("Idempotency-Key")
    if key is None or re.fullmatch(f"[ -~]{{1,{LONGEST_KEY}}}", key):
        return key or ""
    remedy = _("Write 1 to %d ASCII characters, such as a UUID.") % LONGEST_KEY
    raise ApiError(400, details=[("Idempotency-Key", remedy)])


def if_match(request: Request) -> set[int] | None:
    """The revisions that the client names, or None if any will do."""
    text = request.headers.get("If-Match", "*").strip()
    if text == "*":
        return None
    tags = [ETAG.fullmatch(tag.strip()) for tag in text.split(",")]
    if not all(tags):
        raise ApiError(400, details=[("If-Match", _('Write the booking\'s ETag, such as "3".'))])
    return {int(tag[2]) for tag in tags if tag}
