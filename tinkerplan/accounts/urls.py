from django.contrib.auth.views import LogoutView
from django.urls import path

from tinkerplan.accounts.pages import account, device, logging_in, reset

app_name = "accounts"
urlpatterns = [
    path("", account.account, name="account"),
    path("login/", logging_in.login, name="login"),
    path("login/code/", logging_in.code, name="code"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("forgotten/", reset.forgotten, name="forgotten"),
    path("reset/<uidb64>/<token>/", reset.ResetView.as_view(), name="reset"),
    path("password/", account.password, name="password"),
    path("email/", account.email, name="email"),
    path("two-step/", device.turn_on, name="two_step_on"),
    path("two-step/off/", device.turn_off, name="two_step_off"),
    path("two-step/codes/", device.new_codes, name="recovery_codes"),
]
