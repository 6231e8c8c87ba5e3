"""Filters that every template has, without loading them."""

from datetime import date as Date

from django import template
from django.template import defaultfilters
from django.utils import timezone

from tinkerplan.wording import formats, sentence_values, sentences

register = template.Library()
register.filter(sentences.translated)
register.filter(sentence_values.seeded)
register.filter(formats.exact)


@register.filter
def each_translated(english: list[object]) -> list[str]:
    return [sentences.translated(sentence) for sentence in english or ()]


@register.simple_tag
def printed_at() -> str:
    return formats.dated(timezone.localtime(), "j M Y H:i")


@register.filter(expects_localtime=True)
def date(value: Date, pattern: str) -> str:
    """In place of Django's."""
    return defaultfilters.date(value, formats.local_pattern(pattern))
