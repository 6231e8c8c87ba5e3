"""The languages that the pages speak."""

from django.db import models


class Language(models.TextChoices):
    # Each in its own words, so that whoever cannot read the page still finds theirs.
    ENGLISH = "en", "English"
    DUTCH = "nl", "Nederlands"
