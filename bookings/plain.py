"""Text as a search compares it."""

import re
import unicodedata
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper

LOOSE_ACCENTS = "[\u0300-\u036f]"
# Look-alikes that Unicode does not take apart.
ODD, USUAL = "øØłŁđĐħĦ\u0131\u2018\u2019", "oollddhhi''"
PLAIN = str.maketrans(ODD, USUAL)


def plain(text: str) -> str:
    """In lower case and without accents."""
    return re.sub(LOOSE_ACCENTS, "", unicodedata.normalize("NFD", text.lower())).translate(PLAIN)


def teach_sqlite(connection: BaseDatabaseWrapper, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("plain", 1, plain, deterministic=True)
