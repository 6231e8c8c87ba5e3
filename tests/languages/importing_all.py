"""Run as a script: prints each text that is translated while the product is imported."""

import importlib
from traceback import extract_stack

import django
from django.utils.translation import trans_real


def noted(text):
    # A constraint only compares its message with the usual one.
    if not any(frame.filename.endswith("models/constraints.py") for frame in extract_stack()):
        print(text)
    return text


if __name__ == "__main__":
    trans_real.gettext = noted
    django.setup()
    importlib.import_module("tinkerplan.urls")
