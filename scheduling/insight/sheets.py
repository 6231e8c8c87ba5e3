"""A chart's table as a sheet of a workbook."""

from scheduling.insight.charts import Table, Value
from tinkerplan.spreadsheets.cells import Cell, Styled
from tinkerplan.spreadsheets.sheet import Sheet
from tinkerplan.spreadsheets.tables import table


def sheet_of(name: str, figures: Table, heading: str = "") -> Sheet:
    rows = ([str(row[0]), *map(_cell, row[1:], figures.places)] for row in figures.rows)
    header: list[Cell] = [str(title) for title in figures.header]
    return Sheet(str(name), table(header, rows), frozen_columns=1, heading=heading)


def _cell(value: str | Value, places: int) -> Cell:
    if value is None or isinstance(value, str):
        return value
    return Styled(value, "#,##0" + ("." + "0" * places if places else ""))
