"""The languages that the pages speak."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import models
from django.utils import translation


class Language(models.TextChoices):
    # Each in its own words, so that whoever cannot read the page still finds theirs.
    ENGLISH = "en", "English"
    DUTCH = "nl", "Nederlands"


def is_dutch() -> bool:
    return translation.get_language() == Language.DUTCH


def current() -> Language:
    return Language.DUTCH if is_dutch() else Language.ENGLISH


def speaking(language: str) -> translation.override:
    return translation.override(language if language == Language.DUTCH else settings.LANGUAGE_CODE)


@contextmanager
def in_english() -> Iterator[None]:
    """Around whatever writes a sentence that is stored or compared. It is a decorator too."""
    with speaking(Language.ENGLISH):
        yield
