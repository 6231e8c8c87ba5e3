"""Keys, hosts and headers."""

from ipaddress import ip_network
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from tinkerplan.home import stored_secret
from tinkerplan.settings.base import HOME, PRODUCTION, env
from tinkerplan.settings.services import BASE_URL

KEY_IS_GIVEN = bool(env.str("TINKERPLAN_SECRET_KEY", ""))
SECRET_KEY = env.str("TINKERPLAN_SECRET_KEY", "") or stored_secret(HOME / "secret_key")
DEBUG = env.bool("TINKERPLAN_DEBUG", False)
ALLOWED_HOSTS = env.list("TINKERPLAN_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])
# Tile servers ask for a Referer; the origin alone gives nothing away.
SECURE_REFERRER_POLICY = "strict-origin-when-cross-origin"

_proxies = env.list("TINKERPLAN_PROXIES", default=["127.0.0.1", "::1"] if PRODUCTION else [])
try:
    TRUSTED_PROXIES = [ip_network(proxy.strip()) for proxy in _proxies]
except ValueError:
    raise ImproperlyConfigured("TINKERPLAN_PROXIES must be like 127.0.0.1,10.0.0.0/24.") from None
# `tinkerplan.serving.proxies` removes this header unless one of those proxies sent it.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

if PRODUCTION:
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(BASE_URL).netloc
    CSRF_TRUSTED_ORIGINS = [BASE_URL]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
