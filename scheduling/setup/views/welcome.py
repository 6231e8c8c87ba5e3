from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from scheduling.setup import first_visit
from scheduling.setup.forms.users import FirstAdministratorForm
from scheduling.setup.users import save_user
from scheduling.setup.views.common import posted
from tinkerplan.accounts import sessions
from tinkerplan.accounts.models import Role, User
from tinkerplan.broker import changes


@login_not_required
@never_cache
@sensitive_post_parameters()
def create_administrator(request: HttpRequest) -> HttpResponse:
    user = User(role=Role.ADMIN)
    initial = {"token": request.GET.get("token", "")}
    form = FirstAdministratorForm(posted(request), instance=user, initial=initial)
    # Of two visitors with the token, the second finds that there is an administrator.
    with changes.one_at_a_time():
        if not first_visit.is_due():
            return redirect("home")
        if not form.is_valid():
            return render(request, "setup/welcome.html", {"form": form})
        save_user(user, None, form.cleaned_data["password1"], by=user)
    first_visit.spend_token()
    return sessions.begin(request, user, reverse("setup:index"))
