"""Where each release's data set is, and what lies beside it."""

import hashlib
from pathlib import Path

from tests.shared import ROOT

FOLDER = Path(__file__).parent
DATA, FACTS, HASHES = "data.zip", "facts.json", "migrations.sha256"
PACKAGES = "tinkerplan", "bookings", "carriers", "scheduling"


def releases():
    return sorted(path.parent.name for path in FOLDER.glob(f"*/{DATA}"))


def migration_hashes():
    """As `sha256sum` writes them."""
    files = (path for name in PACKAGES for path in (ROOT / name).rglob("migrations/[0-9]*.py"))
    return [
        f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(ROOT)}"
        for path in sorted(files)
    ]
