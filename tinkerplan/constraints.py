"""Check constraints that several apps need, with messages that a form can show."""

from django.db import models
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _


def between(table: str, field: str, low: float, high: float) -> models.CheckConstraint:
    return models.CheckConstraint(
        name=f"{table}_{field}_range",
        condition=models.Q(**{f"{field}__gte": low, f"{field}__lte": high}),
        violation_error_message=format_lazy(
            _("The {field} must be between {low} and {high}."),
            field=field.replace("_", " "),
            low=low,
            high=high,
        ),
    )


def one_of(table: str, field: str, choices: type[models.TextChoices]) -> models.CheckConstraint:
    return models.CheckConstraint(
        name=f"{table}_{field}_known", condition=models.Q(**{f"{field}__in": choices.values})
    )


def on_earth(table: str) -> list[models.BaseConstraint]:
    return [between(table, "lat", -90, 90), between(table, "lon", -180, 180)]


def only_row(table: str) -> models.CheckConstraint:
    return models.CheckConstraint(name=f"{table}_only_row", condition=models.Q(id=1))
