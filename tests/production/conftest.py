import logging
import socket
from io import StringIO

import pytest

from tinkerplan.logs.formatting import PrivateFormatter


@pytest.fixture
def log():
    """Reads what has been logged so far, at every level, in the product's format."""
    handler, root = logging.StreamHandler(StringIO()), logging.getLogger()
    handler.setFormatter(PrivateFormatter())
    loggers = [root, *map(logging.getLogger, ("django", "django.request", "tinkerplan"))]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.DEBUG)
    root.addHandler(handler)
    yield handler.stream.getvalue
    root.removeHandler(handler)
    for logger, level in zip(loggers, levels, strict=True):
        logger.setLevel(level)


@pytest.fixture
def silent_port():
    """Takes connections and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server.getsockname()[1]
