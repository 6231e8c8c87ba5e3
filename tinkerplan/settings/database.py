from typing import Any

from tinkerplan.settings.base import HOME, env

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(env.str("DATABASE_URL"))
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": HOME / "tinkerplan.sqlite3"}
}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # Without IMMEDIATE, two writers fail instead of waiting for each other.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        # Without secure_delete, erased details would stay in the file as free space.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
    }
elif DATABASES["default"]["ENGINE"] == "django.db.backends.postgresql":
    # A thread keeps its connection, and tries it before each request or task. The URL may differ.
    DATABASES["default"] = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, **DATABASES["default"]}
    DATABASES["default"]["OPTIONS"] = {
        "connect_timeout": 5,
        # A server that has vanished is given up after half a minute, not after hours.
        "keepalives_idle": 15,
        "keepalives_interval": 5,
        "keepalives_count": 3,
        "tcp_user_timeout": 30_000,
        # Pages read a few days out of years. The defaults suit spinning disks and long reports,
        # and would scan a whole table, on several cores, after compiling the query.
        "options": "-c random_page_cost=1.1 -c jit=off -c max_parallel_workers_per_gather=0",
        **DATABASES["default"].get("OPTIONS", {}),
    }
# For a web process on PostgreSQL. Workers and commands wait as long as it takes, as does 0.
PAGE_QUERY_SECONDS = max(0, env.int("TINKERPLAN_PAGE_QUERY_SECONDS", 60))
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
