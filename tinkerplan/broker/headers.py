"""The headers that tell a browser what a page may load, use and keep."""

import re
from urllib.parse import urlsplit

from csp.middleware import CSPMiddleware, PolicyParts
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.cache import add_never_cache_headers

# What Leaflet puts for {s}.
SUBDOMAINS = "abc"
# All that a policy can name. Anything else could end the directive and start another.
ORIGIN = re.compile(r"https?://[a-z0-9.-]+(:[0-9]+)?")


def tile_origins(tile_url: str) -> list[str]:
    found = set()
    for letter in SUBDOMAINS:
        try:
            address = urlsplit(tile_url.replace("{s}", letter))
            found.add(f"{address.scheme}://{address.netloc.encode('idna').decode().lower()}")
        except ValueError:
            return []
    return sorted(filter(ORIGIN.fullmatch, found))


class BrowserRules(CSPMiddleware):
    def get_policy_parts(
        self, request: HttpRequest, response: HttpResponseBase, report_only: bool = False
    ) -> PolicyParts:
        parts = super().get_policy_parts(request, response, report_only)
        # No query of its own: the error page must get its headers when the database is down.
        broker = getattr(request, "broker", None)
        if broker and not report_only and (origins := tile_origins(broker.tile_url)):
            parts.update = {**(parts.update or {}), "img-src": origins}
        return parts

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        response["Permissions-Policy"] = settings.PERMISSIONS_POLICY
        # Nearly every page names someone, so only static files may be kept.
        if not response.has_header("Cache-Control"):
            add_never_cache_headers(response)
        return super().process_response(request, response)
