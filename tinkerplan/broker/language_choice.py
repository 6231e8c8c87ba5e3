"""Which language a request is answered in."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import User
from tinkerplan.wording.languages import Language, current, in_english, speaking


class ChosenLanguage:
    """A user's own, on the pages behind the login. Otherwise `?lang=`, the cookie, the browser."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if _is_for_programs(request):
            with in_english():
                return self.get_response(request)
        usual = translation.get_language_from_request(request)[:2]
        asked = request.GET.get("lang", "")
        with speaking(asked if asked in Language.values else usual):
            response = self.get_response(request)
            language = current()
        patch_vary_headers(response, ["Accept-Language", "Cookie"])
        # A customer's page has chosen for itself, and sets no cookie.
        if "Content-Language" not in response:
            response["Content-Language"] = language.value
            if language != usual:
                # So the login page and the error pages speak it too.
                response.set_cookie(
                    settings.LANGUAGE_COOKIE_NAME,
                    language.value,
                    settings.LANGUAGE_COOKIE_AGE,
                    secure=settings.SESSION_COOKIE_SECURE,
                    httponly=True,
                    samesite="Lax",
                )
        return response

    def process_view(self, request: HttpRequest, view: object, *_arguments: object) -> None:
        # Only there is the user read anyway.
        if getattr(view, "login_required", True) and not _is_for_programs(request):
            _activate(getattr(request.user, "language", ""))


def _is_for_programs(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def _activate(language: str) -> None:
    if language in Language.values:
        translation.activate(language if language == Language.DUTCH else settings.LANGUAGE_CODE)


@receiver(user_logged_in)
def keep_first_language(user: User, **_others: Any) -> None:
    """That of the first login, so that mail and workers speak as the pages do."""
    if not user.language:
        user.language = current()
        user.save(update_fields=["language"])


@require_POST
def switch(request: UserRequest) -> HttpResponse:
    if (language := request.POST.get("language", "")) in Language.values:
        request.user.language = language
        request.user.save(update_fields=["language"])
        _activate(language)
    # The page may be the answer to a form, which cannot be asked for again.
    back = request.POST.get("next", "")
    safe = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return redirect(back if safe else "home")
