"""Where a link leads: choosing a password, and being logged in."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.views import INTERNAL_RESET_SESSION_TOKEN
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from scheduling.firms import inviting, links
from tinkerplan.accounts import sessions
from tinkerplan.accounts.pages.link_view import PasswordLinkView


class JoinView(PasswordLinkView):
    template_name = "firms/join.html"
    token_generator = links.tokens

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.save(commit=False)
        inviting.accept(user)
        del self.request.session[INTERNAL_RESET_SESSION_TOKEN]
        onward = sessions.begin(self.request, user, reverse("portal:today"))
        done = _("Your password is set. Next time, log in as %(user)s.")
        messages.success(self.request, done % {"user": user})
        return onward
