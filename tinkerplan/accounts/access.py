"""Who may open a view: some roles, or whoever has its link."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from tinkerplan.accounts.models import Role, User

View = Callable[..., HttpResponse]


class UserRequest(HttpRequest):
    """A request that has passed the login middleware."""

    user: User


def roles(*allowed: Role) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: UserRequest, *args: Any, **kwargs: Any) -> HttpResponse:
            if request.user.role not in allowed:
                raise PermissionDenied
            return view(request, *args, **kwargs)

        return guarded

    return decorate


def link_is_the_key(view: View) -> View:
    """No login and no CSRF token, and the address stays out of caches, indexes and referrers.

    The view must check the link itself.
    """

    @login_not_required
    @csrf_exempt
    @never_cache
    @wraps(view)
    def private(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        response = view(request, *args, **kwargs)
        response["Referrer-Policy"] = "no-referrer"
        response["X-Robots-Tag"] = "noindex, nofollow"
        return response

    return private


for_admins = roles(Role.ADMIN)
for_planners = roles(Role.ADMIN, Role.PLANNER)
for_staff = roles(Role.ADMIN, Role.PLANNER, Role.SERVICE)
for_carriers = roles(Role.CARRIER)
