from dataclasses import asdict
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django import template

from scheduling.insight.charts import AnyChart, Table, Value
from tinkerplan.broker.templatetags.shown import figure

register = template.Library()


@register.inclusion_tag("insight/chart.html")
def chart(shown: AnyChart) -> dict[str, Any]:
    """A card with the picture, and its table beside it."""
    data = asdict(shown)
    data.pop("summary", None)
    return {"chart": shown, "data": data, "table": shown.table()}


@register.inclusion_tag("insight/table.html")
def figures_table(table: Table, label: str) -> dict[str, Any]:
    rows = [(row[0], list(map(_written, row[1:], table.places))) for row in table.rows]
    return {"header": table.header, "rows": rows, "label": label}


def _written(value: str | Value, places: int) -> str:
    if value is None:
        return "–"
    if isinstance(value, str):
        return value
    # Halves go up, as they do in the picture and in a spreadsheet.
    rounded = Decimal(value).quantize(Decimal(10) ** -places, ROUND_HALF_UP)
    return figure(float(rounded), places)
