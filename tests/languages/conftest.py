import pytest

from scripts.translating.catalogues import COMPILED
from tests.languages import pseudo as made_up


@pytest.fixture(scope="session")
def pseudo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locale")
    (folder / "nl" / COMPILED).parent.mkdir(parents=True)
    (folder / "nl" / COMPILED).write_bytes(made_up.compiled())
    return folder


@pytest.fixture
def pseudo(settings, pseudo_folder):
    """Dutch is the made-up one, whatever has been translated."""
    settings.LOCALE_PATHS = [pseudo_folder]
