"""A page gives up on a query that is slow, and on a server that has frozen."""

import pytest
from django.db import OperationalError, connections

from tinkerplan.serving import patience


@pytest.mark.postgres
def test_a_query_ends_whether_or_not_the_server_ends_it(db, settings, monkeypatch):
    database = connections.create_connection("default")
    database.connect()
    settings.PAGE_QUERY_SECONDS = 0.2
    patience.limit_queries(database)
    with pytest.raises(OperationalError, match="statement timeout"):
        database.cursor().execute("SELECT pg_sleep(3)")

    # To the client, this is a frozen server.
    database.cursor().execute("SET statement_timeout = 0")
    monkeypatch.setattr(patience, "GRACE_SECONDS", 0)
    with pytest.raises(OperationalError, match="does not answer"):
        database.cursor().execute("SELECT pg_sleep(2)")

    # As between two requests.
    database.close_if_unusable_or_obsolete()
    assert database.cursor().execute("SELECT 1").fetchone() == (1,)
    database.close()
