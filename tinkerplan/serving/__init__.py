"""What a request passes first in production: the proxy, the static files and the guard."""
