"""In production, static files are compressed and served from /static/DIGEST/ for ever.

One digest covers all files. So modules keep their relative imports, and a page never mixes the
files of two releases.
"""

import fcntl
import hashlib
import shutil
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.staticfiles.finders import get_finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from whitenoise.compress import Compressor
from whitenoise.middleware import WhiteNoiseMiddleware

# Pages that were open during an upgrade still ask for the files of their own release.
RELEASES_KEPT = 3


@cache
def sources() -> dict[str, Path]:
    found: dict[str, Path] = {}
    for finder in get_finders():
        for name, storage in finder.list([]):
            found.setdefault(name, Path(storage.path(name)))
    return found


@cache
def digest() -> str:
    whole = hashlib.sha256()
    for name, path in sorted(sources().items()):
        whole.update(name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return whole.hexdigest()[:12]


def collect() -> Path:
    """The folder of releases, with this one in it. It is in the home, which can be written to."""
    root = settings.HOME / "static"
    with (settings.HOME / "static.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        release = root / digest()
        if not release.exists():
            draft = settings.HOME / "static.draft"
            shutil.rmtree(draft, ignore_errors=True)
            _fill(draft)
            root.mkdir(exist_ok=True)
            draft.rename(release)
        release.touch()
        for old in sorted(root.iterdir(), key=lambda path: -path.stat().st_mtime)[RELEASES_KEPT:]:
            shutil.rmtree(old)
    return root


def _fill(folder: Path) -> None:
    compressor = Compressor(quiet=True)
    for name, source in sources().items():
        copy = folder / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
        # Source maps are large, and only a debugger asks for them.
        if compressor.should_compress(name) and copy.suffix != ".map":
            list(compressor.compress(str(copy)))


class ReleaseStorage(StaticFilesStorage):
    def __init__(self) -> None:
        super().__init__(base_url=f"{settings.STATIC_URL}{digest()}/")


class StaticFiles(WhiteNoiseMiddleware):
    def __init__(self, get_response: Any) -> None:
        super().__init__(get_response)
        if settings.PRODUCTION:
            self.add_files(collect(), prefix=self.static_prefix)

    def immutable_file_test(self, path: str, url: str) -> bool:
        return Path(path).is_relative_to(settings.HOME / "static")
