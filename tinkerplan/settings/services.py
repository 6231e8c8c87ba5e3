"""The outside services: geocoder, road server, mail and SMS."""

from django.core.exceptions import ImproperlyConfigured

from tinkerplan.settings.base import HOME, env
from tinkerplan.settings.twilio import read_twilio

# Both are off unless set, because they are sent customers' addresses.
GEOCODER_URL = env.str("GEOCODER_URL", "")
OSRM_URL = env.str("OSRM_URL", "")

# Without a server, each e-mail is a file in this folder.
OUTBOX = HOME / "outbox"
EMAIL_HOST = ""
if _url := env.str("EMAIL_URL", ""):
    try:
        _mail = env.email_url_config(_url)
    except (ImproperlyConfigured, ValueError):
        _mail = {}
    if not (_url.startswith("smtp") and _mail.get("EMAIL_HOST")):
        # The value is not repeated: it may hold a password.
        raise ImproperlyConfigured("EMAIL_URL must be like smtp+tls://user:password@host:587.")
    EMAIL_HOST = _mail["EMAIL_HOST"]
    EMAIL_HOST_USER = _mail["EMAIL_HOST_USER"] or ""
    EMAIL_HOST_PASSWORD = _mail["EMAIL_HOST_PASSWORD"] or ""
    EMAIL_USE_TLS = bool(_mail.get("EMAIL_USE_TLS"))
    EMAIL_USE_SSL = bool(_mail.get("EMAIL_USE_SSL"))
    EMAIL_PORT = _mail["EMAIL_PORT"] or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("TINKERPLAN_MAIL_FROM", "") or "tinkerplan@localhost"
# For links in e-mail, which is written where there is no request to take the address from.
BASE_URL = (env.str("TINKERPLAN_BASE_URL", "") or "http://127.0.0.1:8000").rstrip("/")
if not BASE_URL.startswith(("http://", "https://")):
    raise ImproperlyConfigured("TINKERPLAN_BASE_URL must start with https:// or http://.")

# Without an account, no SMS is sent.
_twilio = read_twilio(env.ENVIRON)
TWILIO_ACCOUNT_SID = _twilio.account_sid
TWILIO_AUTH_TOKEN = _twilio.auth_token
TWILIO_FROM = _twilio.sender
TWILIO_MESSAGING_SERVICE_SID = _twilio.service_sid
TWILIO_API_URL = _twilio.api_url
TWILIO_TIMEOUT = 10
