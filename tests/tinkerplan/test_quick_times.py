from datetime import UTC, datetime

import pytest
from django.db import connections
from psycopg.pq import Format

from tinkerplan.database.quick_times import UtcLoader, read_times_quickly


@pytest.mark.postgres
def test_times_are_read_as_django_reads_them(db):
    # The hour that comes twice, both times.
    query = "SELECT timestamptz '2027-10-31 02:30:00.000001+02', timestamptz '2027-10-31 02:30+01'"
    connection = connections.create_connection("default")
    connection.ensure_connection()
    read_times_quickly(connection)
    with connection.cursor() as cursor:
        cursor.execute(query)
        found, loader = cursor.fetchone(), cursor.adapters.get_loader(1184, Format.TEXT)
    connection.close()
    assert loader is UtcLoader
    assert found == (
        datetime(2027, 10, 31, 0, 30, 0, 1, UTC),
        datetime(2027, 10, 31, 1, 30, 0, 0, UTC),
    )
    assert [moment.tzinfo for moment in found] == [UTC, UTC]
