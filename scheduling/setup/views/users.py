from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from scheduling.setup.forms.users import UserForm
from scheduling.setup.users import delete_user, save_user
from scheduling.setup.views.common import delete_row, posted, saved, settings_page
from tinkerplan.accounts import throttling, two_step
from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import Role, User


@settings_page
def index(request: UserRequest) -> HttpResponse:
    users = User.objects.select_related("works_for__carrier")
    names = throttling.locked_names()
    locked = {user.pk for user in users if throttling.digest(user.username) in names}
    context = {"users": users, "locked": locked | two_step.paused_users()}
    return render(request, "setup/users.html", context)


@sensitive_post_parameters()
@settings_page
def edit(request: UserRequest, pk: int | None = None) -> HttpResponse:
    # A planner may be deactivating this user.
    users = User.objects.locked() if request.method == "POST" else User.objects.all()
    user = User() if pk is None else get_object_or_404(users, pk=pk)
    title = user.username or _("Add a user")
    firm = request.GET.get("carrier")
    initial = {"role": Role.CARRIER, "carrier": firm} if firm and not pk else {}
    form = UserForm(posted(request), instance=user, initial=initial)
    if form.is_valid():
        save_user(user, form.cleaned_data["carrier"], form.cleaned_data["password1"], request.user)
        if user == request.user:
            update_session_auth_hash(request, user)
            if user.role != Role.ADMIN:
                return saved(request, user, "home")
        return saved(request, user, "setup:users")
    context = {
        "form": form,
        "title": title,
        "back": "setup:users",
        "delete_url": pk and pk != request.user.pk and reverse("setup:user_delete", args=[pk]),
    }
    return render(request, "setup/form.html", context)


@settings_page
def delete(request: UserRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    remedy = "" if user == request.user else _("Untick “May log in” instead.")
    return delete_row(request, user, "setup:users", remedy, delete_user)
