"""Keys, hosts and headers."""

from tinkerplan.home import stored_secret
from tinkerplan.settings.base import HOME, env

SECRET_KEY = env.str("TINKERPLAN_SECRET_KEY", "") or stored_secret(HOME / "secret_key")
DEBUG = env.bool("TINKERPLAN_DEBUG", False)
ALLOWED_HOSTS = env.list("TINKERPLAN_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])
# Tile servers ask for a Referer; the origin alone gives nothing away.
SECURE_REFERRER_POLICY = "strict-origin-when-cross-origin"
