from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from scheduling.setup.forms.tokens import TokenForm
from scheduling.setup.views.common import posted, settings_page
from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import Token
from tinkerplan.accounts.tokens import TokenError, issue_token, revoke_token


@never_cache
@settings_page
def index(request: UserRequest) -> HttpResponse:
    form, made = TokenForm(posted(request)), {}
    if form.is_valid():
        name, role, firm = (form.cleaned_data[key] for key in ("name", "role", "carrier"))
        try:
            token, secret = issue_token(name, role, firm and firm.pk, request.user)
        except TokenError as error:
            form.add_error(error.field, str(error))
        else:
            # No redirect, which would have to keep the secret in a session or a cookie.
            form, made = TokenForm(), {"made": token, "secret": secret}
    tokens = Token.objects.select_related("user", "carrier").order_by(
        F("revoked_at").desc(nulls_first=True), "name"
    )
    return render(request, "setup/tokens.html", {"form": form, "tokens": tokens, **made})


@settings_page
def revoke(request: UserRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk)
    if request.method != "POST":
        return render(request, "setup/tokens_revoke.html", {"token": token, "back": "setup:tokens"})
    revoke_token(token, request.user)
    messages.success(request, _("Revoked: %(name)s.") % {"name": token})
    return redirect("setup:tokens")


urlpatterns = [
    path("", index, name="tokens"),
    path("<int:pk>/revoke/", revoke, name="token_revoke"),
]
