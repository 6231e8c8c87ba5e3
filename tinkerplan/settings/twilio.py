"""Twilio's variables, checked at start-up. No message repeats a value: it may be the token."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from django.core.exceptions import ImproperlyConfigured

# Each variable's pattern, and that in words.
FORMS = {
    "TWILIO_ACCOUNT_SID": (r"AC[0-9a-fA-F]{32}", "AC and 32 hexadecimal digits"),
    "TWILIO_AUTH_TOKEN": (r"[!-~]+", "the account's auth token, without spaces"),
    "TWILIO_FROM": (
        r"\+[1-9][0-9]{6,14}|[1-9][0-9]{3,5}|(?=.*[A-Za-z])[A-Za-z0-9 +_&-]{1,11}",
        "a number like +31612345678, a short code, or a name of at most 11 letters and digits",
    ),
    "TWILIO_MESSAGING_SERVICE_SID": (r"MG[0-9a-fA-F]{32}", "MG and 32 hexadecimal digits"),
    # The token is in every request, so only this machine may be asked without encryption.
    "TWILIO_API_URL": (
        r"(https://[A-Za-z0-9][A-Za-z0-9.-]*|https?://(localhost|127\.0\.0\.1|\[::1\]))"
        r"(:[0-9]{1,5})?/?",
        "like https://api.twilio.com; http:// is only for localhost",
    ),
}


class Twilio(NamedTuple):
    account_sid: str
    auth_token: str
    sender: str
    service_sid: str
    api_url: str


def read_twilio(environment: Mapping[str, str]) -> Twilio:
    given = {name: environment.get(name, "").strip() for name in FORMS}
    for name, (pattern, words) in FORMS.items():
        if given[name] and not re.fullmatch(pattern, given[name]):
            raise ImproperlyConfigured(f"{name} must be {words}.")
    twilio = Twilio(*given.values())
    needed = {
        "TWILIO_ACCOUNT_SID": twilio.account_sid,
        "TWILIO_AUTH_TOKEN": twilio.auth_token,
        "TWILIO_FROM or TWILIO_MESSAGING_SERVICE_SID": twilio.sender or twilio.service_sid,
    }
    missing = [name for name, value in needed.items() if not value]
    if missing and any(needed.values()):
        raise ImproperlyConfigured(
            f"SMS is half set up. Set {', and '.join(missing)}, or unset the TWILIO_ variables."
        )
    return twilio._replace(api_url=twilio.api_url.rstrip("/") or "https://api.twilio.com")
