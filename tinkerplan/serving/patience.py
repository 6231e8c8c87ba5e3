"""How long a web process waits for PostgreSQL, so that no page holds its thread for ever."""

from typing import Any

from django.conf import settings
from psycopg import OperationalError
from psycopg.errors import _WaitTimeout

# A server that can still cancel the query goes first, which keeps the connection.
GRACE_SECONDS = 5.0


def limit_queries(connection: Any, **_others: object) -> None:
    """For `connection_created`. A frozen server enforces no limit, and TCP sees nothing amiss."""
    seconds = settings.PAGE_QUERY_SECONDS
    if connection.vendor != "postgresql" or not seconds:
        return
    link = connection.connection
    wait = link.wait

    # All that psycopg waits for passes here, also a commit and Django's trial of a connection.
    def wait_a_while(*args: Any, **kwargs: Any) -> Any:
        try:
            return wait(*args, **{**kwargs, "timeout": seconds + GRACE_SECONDS})
        except _WaitTimeout:
            link.close()
            raise OperationalError("The database does not answer.") from None

    link.wait = wait_a_while
    link.execute(f"SET statement_timeout = {round(seconds * 1000)}")
