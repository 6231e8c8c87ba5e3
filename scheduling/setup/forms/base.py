from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

# SQLite would take more, but PostgreSQL would not.
LARGEST_SMALL_INTEGER = 32767


def ranges(model: type[models.Model]) -> dict[str, tuple[float, float]]:
    """The lowest and highest value that the database takes for each field."""
    found: dict[str, tuple[float, float]] = {
        field.name: (0, LARGEST_SMALL_INTEGER)
        for field in model._meta.fields
        if isinstance(field, models.PositiveSmallIntegerField)
    }
    for constraint in model._meta.constraints:
        if constraint.name.endswith("_range"):
            condition: Any = constraint.deconstruct()[2]["condition"]
            (lookup, low), (_, high) = condition.children
            found[lookup.removesuffix("__gte")] = (low, high)
    return found


class SettingsForm(forms.ModelForm):
    """Reports a number out of range at its field, and lays its fields out in `groups`."""

    groups: Sequence[tuple[Any, Sequence[str]]] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, (low, high) in ranges(type(self.instance)).items():
            field = self.fields.get(name)
            if isinstance(field, forms.IntegerField):
                kept = [v for v in field.validators if not isinstance(v, MinValueValidator)]
                field.validators = [*kept, MinValueValidator(low), MaxValueValidator(high)]
                field.widget.attrs.update(min=low, max=high)

    def sections(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for title, names in self.groups or [("", list(self.fields))]:
            yield title, [self[name] for name in names if name in self.fields]
