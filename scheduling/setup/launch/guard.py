"""What every long-running command does first."""

import sys
from collections.abc import Iterator

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from tinkerplan.broker.models import Broker
from tinkerplan.logs.strays import log_strays
from tinkerplan.serving.unsafe import unsafe_settings

# EX_CONFIG. A service manager need not try again, as it should when a server is down.
UNSAFE, UNREACHABLE = 78, 1


def prepare() -> None:
    """In production, ends the process with a line for each thing that is unsafe."""
    if settings.PRODUCTION:
        try:
            reasons, status = list(unsafe_settings()) or list(unfit_database()), UNSAFE
        except DatabaseError as error:
            cause = str(error).strip().partition("\n")[0]
            reasons, status = [f"The database at DATABASE_URL cannot be used: {cause}"], UNREACHABLE
        connection.close()
        if reasons:
            sys.stderr.writelines(f"Not started: {reason}\n" for reason in reasons)
            sys.exit(status)
    if not settings.DEBUG:
        log_strays()


def unfit_database() -> Iterator[str]:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        yield "The database has migrations to apply. Run `tinkerplan migrate`."
    elif Broker.objects.filter(is_demo=True).exists():
        yield "The database holds the demo, which sends no messages. Use a new database."
