"""Number fields under Dutch, in every form.

`<input type="number">` goes by the browser's language, and an English one turns 1,5 into 15.
Django itself would read 1.000 as 1. So a Dutch page has a text field, which is read here.
"""

import re
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext as _

from tinkerplan.wording.formats import local_figure
from tinkerplan.wording.languages import is_dutch

GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?")


def with_point(typed: str) -> str:
    """What was typed, as Python writes it. Whatever is no number stays none."""
    if not is_dutch():
        return typed
    text = typed.strip().replace("−", "-")
    if GROUPED.fullmatch(text):
        if "," not in text and text.count(".") == 1:
            raise forms.ValidationError(
                _("%(typed)s can be read in two ways. Write %(whole)s or %(fraction)s."),
                params={
                    "typed": text,
                    "whole": text.replace(".", ""),
                    "fraction": text.replace(".", ",").rstrip("0").rstrip(","),
                },
            )
        text = text.replace(".", "")
    return text.replace(",", ".")


class CommaInput(forms.TextInput):
    def format_value(self, value: Any) -> str | None:
        # What was typed is shown again as it was.
        return value if value is None or isinstance(value, str) else local_figure(str(value))


class Field(forms.BoundField):
    def __init__(self, form: forms.BaseForm, field: forms.Field, name: str) -> None:
        super().__init__(form, field, name)
        if is_dutch() and type(field.widget) is forms.NumberInput:
            _take_commas(field)


def _take_commas(field: forms.Field) -> None:
    """Each form has its own copy of a field."""
    attrs, read = field.widget.attrs, field.to_python
    # A phone's number pad has no minus.
    if float(attrs.get("min", -1)) >= 0:
        attrs.setdefault("inputmode", "decimal" if "step" in attrs else "numeric")
    field.widget = CommaInput({k: v for k, v in attrs.items() if k not in ("min", "max", "step")})
    field.widget.is_required = field.required
    field.to_python = lambda value: read(  # type: ignore[method-assign]
        with_point(value) if isinstance(value, str) else value
    )


class Renderer(TemplatesSetting):
    bound_field_class = Field
