import pytest

from scheduling.insight.studies import waking
from scheduling.privacy import retention
from tests.scheduling.privacy.world import World
from tests.stand_ins.osrm import osrm  # noqa: F401
from tests.stand_ins.pdok import pdok  # noqa: F401
from tinkerplan.celery import app


@pytest.fixture(autouse=True)
def _quick_and_apart(settings, tmp_path, monkeypatch):
    settings.OUTBOX = tmp_path / "outbox"
    monkeypatch.setattr(retention, "PAUSE_SECONDS", 0)
    monkeypatch.setattr(app, "send_task", lambda *args, **options: None)
    monkeypatch.setattr(waking, "is_backed_up", lambda task: False)


@pytest.fixture
def live(time_machine, pdok):  # noqa: F811
    return lambda: World(time_machine, pdok)
