from datetime import timedelta

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}"}
    for name in (
        "UserAttributeSimilarityValidator",
        "MinimumLengthValidator",
        "CommonPasswordValidator",
        "NumericPasswordValidator",
    )
]
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "accounts:login"

# A session ends after this long without use. Carriers work from a phone, now and then.
STAFF_IDLE = timedelta(hours=12)
CARRIERS_IDLE = timedelta(days=14)
LONGEST_SESSION = timedelta(days=30)

AUTHENTICATION_BACKENDS = [
    "tinkerplan.accounts.throttling.Backend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_HANDLER = "tinkerplan.accounts.throttling.Handler"
AXES_USERNAME_CALLABLE = "tinkerplan.accounts.throttling.name_of"
AXES_CLIENT_IP_CALLABLE = "tinkerplan.accounts.throttling.address_of"
AXES_LOCKOUT_CALLABLE = "tinkerplan.accounts.pages.logging_in.locked_out"
# Its log lines would name the address.
AXES_CLIENT_STR_CALLABLE = "tinkerplan.accounts.throttling.nobody"
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
FAILURES_FROM_AN_ADDRESS = 30
FAILURES_FOR_A_NAME = 50
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_VERBOSE = False

OTP_TOTP_ISSUER = "Tinkerplan"
