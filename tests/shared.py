"""The reference files beside the checkout. Tests that use them skip without them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files are not here")


def checked(problem, plan):
    """The independent checker's figures for two files. It must find no fault."""
    command = [sys.executable, SHARED / "check_plan.py", problem, plan]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return json.loads(result.stdout)
