"""The client's address and scheme, taken from a proxy's headers only if that proxy is trusted."""

import logging
from collections.abc import Callable
from functools import cache
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse

logger = logging.getLogger(__name__)

View = Callable[[HttpRequest], HttpResponse]
Address = IPv4Address | IPv6Address


def through_proxies(get_response: View) -> View:
    """Afterwards `REMOTE_ADDR` is the client, and no code need read a forwarded header."""

    def middleware(request: HttpRequest) -> HttpResponse:
        meta = request.META
        hops = meta.pop("HTTP_X_FORWARDED_FOR", "").split(",")
        scheme = meta.pop("HTTP_X_FORWARDED_PROTO", "")
        client = _address(meta.get("REMOTE_ADDR", ""))
        if client and _is_proxy(client):
            # Each proxy adds to the end. What comes before that, the client may have made up.
            while _is_proxy(client) and hops and (before := _address(hops.pop())):
                client = before
            meta["REMOTE_ADDR"] = str(client)
            meta["HTTP_X_FORWARDED_PROTO"] = scheme.split(",")[-1].strip()
        elif scheme and settings.PRODUCTION:
            _warn_once()
        return get_response(request)

    return middleware


def _address(text: str) -> Address | None:
    try:
        address = ip_address(text.strip())
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _is_proxy(address: Address) -> bool:
    return any(address in network for network in settings.TRUSTED_PROXIES)


@cache
def _warn_once() -> None:
    logger.warning(
        "X-Forwarded-Proto was ignored, because its sender is not in TINKERPLAN_PROXIES. "
        "If that is your proxy, browsers are redirected in a loop until you add it."
    )
