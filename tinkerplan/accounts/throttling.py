"""Limits on guessing. django-axes counts the failures, and this says how many are too many.

Only a keyed digest of a typed name is stored, because people type passwords in that field too.
"""

from collections.abc import Mapping
from datetime import datetime, timedelta
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any

from axes.backends import AxesStandaloneBackend
from axes.handlers.database import AxesDatabaseHandler
from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt, AccessLog
from django.conf import settings
from django.db.models import QuerySet, Sum
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from tinkerplan.accounts.models import User

ADDRESS_KNOWN_FOR = timedelta(days=30)
Credentials = Mapping[str, Any] | None


def digest(name: str) -> str:
    text = name.lower().encode(errors="replace")
    return salted_hmac(__name__, text, algorithm="sha256").hexdigest()


def name_of(request: HttpRequest, credentials: Credentials) -> str:
    return digest((credentials or {}).get("username") or "")


def address_of(request: HttpRequest) -> str:
    """One household has a whole /64 of IPv6 addresses, so they count as one."""
    try:
        address = ip_address(request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return "0.0.0.0"
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False)[0])
    return str(address)


def nobody(*_details: object) -> str:
    return "a visitor"


def locked_until(request: HttpRequest, credentials: Credentials) -> datetime | None:
    name, address = name_of(request, credentials), address_of(request)
    limits = [(_recent().filter(username=name, ip_address=address), settings.AXES_FAILURE_LIMIT)]
    # Or strangers could keep a planner from their own desk.
    if not _known().filter(username=name, ip_address=address).exists():
        limits += [
            (_recent().filter(ip_address=address), settings.FAILURES_FROM_AN_ADDRESS),
            (_recent().filter(username=name), settings.FAILURES_FOR_A_NAME),
        ]
    return max(filter(None, (_below_again(*limit) for limit in limits)), default=None)


def allows(request: HttpRequest, name: str) -> bool:
    """For what is no password. After a no, the middleware answers with the page that says so."""
    credentials = {"username": name}
    if AxesProxyHandler.is_allowed(request, credentials):
        return True
    vars(request).update(axes_locked_out=True, axes_credentials=credentials)
    return False


def count(request: HttpRequest, name: str) -> None:
    AxesProxyHandler.user_login_failed(__name__, {"username": name}, request)


def locked_names() -> set[str]:
    """The digests of those that are locked out somewhere."""
    counted = _recent().order_by().values("username").annotate(all=Sum("failures_since_start"))
    wide = counted.filter(all__gte=settings.FAILURES_FOR_A_NAME)
    here = _recent().filter(failures_since_start__gte=settings.AXES_FAILURE_LIMIT)
    return {row["username"] for row in (*wide, *here.values("username"))}


def forgive(user: User) -> None:
    AxesProxyHandler.reset_attempts(username=digest(user.username))


def forgive_address(address: str) -> int:
    return AxesProxyHandler.reset_attempts(ip_address=address_of(_bare(address)))


def forget_old() -> None:
    AccessAttempt.objects.exclude(pk__in=_recent()).delete()
    AxesProxyHandler.reset_logs(age_days=ADDRESS_KNOWN_FOR.days)


def _recent() -> QuerySet[Any]:
    return AccessAttempt.objects.filter(
        attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME
    )


def _known() -> QuerySet[Any]:
    return AccessLog.objects.filter(attempt_time__gt=timezone.now() - ADDRESS_KNOWN_FOR)


def _below_again(attempts: QuerySet[Any], limit: int) -> datetime | None:
    total = 0
    newest = attempts.order_by("-attempt_time").values_list("attempt_time", "failures_since_start")
    for last, failures in newest[:limit]:
        total += failures
        if total >= limit:
            return last + settings.AXES_COOLOFF_TIME
    return None


def _bare(address: str) -> HttpRequest:
    """Axes stores the form, query and browser of a request. This one has only an address."""
    bare = HttpRequest()
    bare.META["REMOTE_ADDR"] = address
    AxesProxyHandler.update_request(bare)
    return bare


class Handler(AxesDatabaseHandler):
    def is_locked(self, request: HttpRequest, credentials: Credentials = None) -> bool:
        return locked_until(request, credentials) is not None

    def user_login_failed(
        self, sender: object, credentials: Credentials, request: Any = None, **kwargs: Any
    ) -> None:
        if request is None:
            return
        request.axes_credentials = credentials
        # Knocking on a locked door does not keep it shut for longer.
        if not request.axes_locked_out:
            super().user_login_failed(sender, credentials, _bare(address_of(request)))

    def user_logged_in(self, sender: object, request: Any, user: User, **kwargs: Any) -> None:
        where = {"username": digest(user.username), "ip_address": address_of(request)}
        AccessAttempt.objects.filter(**where).delete()
        AccessLog.objects.filter(**where).delete()
        AccessLog.objects.create(**where)

    def user_logged_out(self, sender: object, request: Any, user: User, **kwargs: Any) -> None:
        """The address stays known."""


class Backend(AxesStandaloneBackend):
    def authenticate(self, request: HttpRequest | None, **credentials: Any) -> None:
        # Without a request it is a command that asks, and no visitor.
        if request is not None:
            super().authenticate(request, **credentials)
