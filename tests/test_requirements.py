"""The test tools bring packages of their own, which can hide one that the product lacks."""

import re
import subprocess
import sys
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parent.parent
LOAD = """
import sys
for name in sys.argv[1:]:
    sys.modules.setdefault(name, None)

import django
django.setup()

import django.db.backends.postgresql.base
import kombu.transport.redis
import kombu.transport.sqlalchemy
import mip
import scheduling.engine.methods
import scheduling.setup.management.commands.start
import tinkerplan.urls
"""


def canonical(name):
    return re.sub(r"[-_.]+", "-", name).lower()


def test_the_product_loads_with_only_its_own_requirements(tmp_path):
    pinned = re.findall(r"^([\w.-]+)==", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    installed = {"tinkerplan", *map(canonical, pinned)}
    absent = [
        module
        for module, packages in packages_distributions().items()
        if installed.isdisjoint(map(canonical, packages))
    ]
    assert "pytest" in absent
    result = subprocess.run(
        [sys.executable, "-c", LOAD, *absent],
        cwd=ROOT,
        env={"DJANGO_SETTINGS_MODULE": "tinkerplan.settings", "TINKERPLAN_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stderr
