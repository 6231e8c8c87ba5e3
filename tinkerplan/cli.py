"""The `tinkerplan` command, which `manage.py` also is."""

import os
import sys
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, load_command_class

from tinkerplan.usage import USAGE
from tinkerplan.version import VERSION


def main() -> None:
    if sys.argv[1:] in ([], ["help"], ["--help"], ["-h"]):
        print(USAGE)
        return
    if sys.argv[1:] in (["--version"], ["version"]):
        print(f"Tinkerplan {VERSION}")
        return
    if sys.argv[1:2] == ["solve"]:
        # Planning a file needs no settings, home or database, and its time limit is short.
        os.environ.pop("DJANGO_SETTINGS_MODULE", None)
        try:
            load_command_class("scheduling.plans", "solve").run_from_argv(sys.argv)
        except KeyboardInterrupt:
            # While it is still loading. Later, the command keeps its best plan.
            sys.exit(130)
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tinkerplan.settings")
    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    execute_from_command_line(sys.argv)
