"""Stores this release's data set: `python -m tests.releases.make`. See docs/testing.md."""

import argparse
import json
import shutil

from benchmarks.installation import scratch_installation
from tests.releases.stored import DATA, FACTS, FOLDER, HASHES, migration_hashes
from tinkerplan.version import VERSION

SECRET_KEY = "made-up key of the stored data set, which no installation has"
MOST_BYTES = 250_000
# Any other table must have a row.
EMPTY = {
    "auth_group": "Users have a role, and no groups.",
    "auth_group_permissions": "As auth_group.",
    "accounts_user_groups": "As auth_group.",
    "accounts_user_user_permissions": "As auth_group.",
    "axes_accessattemptexpiration": "This option of django-axes is off.",
    "axes_accessfailurelog": "This option of django-axes is off.",
    "plans_slice": "A slice lives only while a large day is being solved.",
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--again", action="store_true", help="this version is not released yet")
    folder = FOLDER / VERSION
    if not parser.parse_args().again and folder.exists():
        raise SystemExit(f"{folder} exists. Raise the version, or add --again if it is unreleased.")
    with scratch_installation(TINKERPLAN_SECRET_KEY=SECRET_KEY):
        from django.conf import settings

        from tests.releases.story import play
        from tinkerplan.backups.backing_up import back_up

        made = settings.HOME / DATA
        with play() as facts:
            manifest = back_up(made)
        empty = {name for name, table in manifest.tables.items() if not table.rows}
        if unexplained := sorted(empty - EMPTY.keys()):
            raise SystemExit(f"Fill in story.py, or explain in EMPTY: {', '.join(unexplained)}.")
        if needless := sorted(EMPTY.keys() - empty):
            raise SystemExit(f"Take these out of EMPTY: {', '.join(needless)}.")
        if (size := made.stat().st_size) > MOST_BYTES:
            raise SystemExit(f"The data set has {size:,} bytes, and may have {MOST_BYTES:,}.")
        folder.mkdir(exist_ok=True)
        shutil.copyfile(made, folder / DATA)
    (folder / FACTS).write_text(json.dumps(facts, indent=1) + "\n")
    (folder / HASHES).write_text("\n".join([*migration_hashes(), ""]))
    print(f"Wrote {folder}: {manifest.rows:,} rows, {size:,} bytes.")


if __name__ == "__main__":
    main()
