"""Django reads PostgreSQL's times in Python, and a busy day's page reads thousands."""

from datetime import UTC, datetime
from typing import Any

import psycopg
from django.db.backends.base.base import BaseDatabaseWrapper
from psycopg.abc import AdaptContext, Buffer
from psycopg.adapt import Loader
from psycopg.pq import Format


class UtcLoader(Loader):
    """psycopg's own, in C, which cannot be subclassed."""

    # Django puts its loader back unless this is its zone.
    timezone = UTC

    def __init__(self, oid: int, context: AdaptContext | None = None) -> None:
        super().__init__(oid, context)
        own = psycopg.adapters.get_loader(oid, Format.TEXT)
        assert own
        self._load = own(oid, context).load

    def load(self, data: Buffer) -> datetime:
        moment: datetime = self._load(data)
        return moment


def read_times_quickly(connection: BaseDatabaseWrapper, **signal: Any) -> None:
    if connection.vendor == "postgresql" and connection.connection.info.timezone is UTC:
        connection.connection.adapters.register_loader("timestamptz", UtcLoader)
