"""Which roles may open a view."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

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


for_admins = roles(Role.ADMIN)
for_planners = roles(Role.ADMIN, Role.PLANNER)
for_staff = roles(Role.ADMIN, Role.PLANNER, Role.SERVICE)
for_carriers = roles(Role.CARRIER)
