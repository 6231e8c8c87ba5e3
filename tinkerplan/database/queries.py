"""Conditions that keep PostgreSQL on its indexes."""

from typing import Any

from django.db.models import BooleanField, F, Func, QuerySet, Subquery
from django.db.models.sql.compiler import SQLCompiler


class Among(Func):
    """As `__in` with a subquery, but PostgreSQL lists those rows first and then looks each up.

    With `__in` it may read a table of years to find a month, and inside an OR it always does.
    """

    template, arg_joiner = "%(expressions)s", " IN "

    def __init__(self, key: str, rows: QuerySet[Any]) -> None:
        ids = Subquery(rows.order_by().values("pk"))
        # Otherwise a subquery that is known to be empty is written as NULL, which is no list.
        ids.empty_result_set_value = NotImplemented
        super().__init__(F(key), ids, output_field=BooleanField())

    def as_postgresql(self, compiler: SQLCompiler, connection: Any, **_: Any) -> Any:
        template = "%(expressions)s)"
        return self.as_sql(compiler, connection, template=template, arg_joiner=" = ANY(ARRAY")
