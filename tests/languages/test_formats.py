from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django import forms
from django.template import Context, Template

from scheduling.insight.lab.forms.sweep import read_values, typed_values
from scheduling.insight.lab.knobs import KNOBS
from tinkerplan.wording.languages import speaking


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", "1,234.5|1,234 km|−€1,234.50|Thu 24 Dec 09:05|24 Dec|Thursday 24 December|1234.5"),
        ("nl", "1.234,5|1.234 km|−€ 1.234,50|do 24 dec 09:05|24 dec|donderdag 24 december|1234,5"),
    ],
)
def test_people_get_their_own_figures_and_the_browser_a_point(language, expected):
    page = Template(
        "{% load shown %}{{ x|figure:1 }}|{{ x|km }}|{{ owed|euros }}|{{ at|clock }}|"
        '{{ at|date:"j M" }}|{{ at|date:"l j F" }}|{{ x|exact }}'
        '|{{ x }} {{ owed }} {{ x|floatformat:2 }} {{ big }} {{ at|date:"Y-m-d" }}'
    )
    values = {"x": 1234.5, "owed": Decimal("-1234.50"), "big": 12345}
    with speaking(language):
        text = page.render(Context({**values, "at": datetime(2026, 12, 24, 9, 5, tzinfo=UTC)}))
    assert text.replace("\xa0", " ") == f"{expected}|1234.5 -1234.50 1234.50 12345 2026-12-24"


class Figures(forms.Form):
    rate = forms.DecimalField(min_value=0, required=False)
    whole = forms.IntegerField(required=False)
    by_script = forms.FloatField(widget=forms.HiddenInput, required=False)


@pytest.mark.parametrize(
    ("language", "field", "typed", "read"),
    [
        ("nl", "rate", "1,5", "1.5"),
        ("nl", "rate", "1.5", "1.5"),
        ("nl", "rate", "1,500", "1.5"),
        ("nl", "rate", "0.125", "0.125"),
        ("nl", "rate", " 1.234,50 ", "1234.5"),
        ("nl", "whole", "1.000.000", "1000000"),
        ("nl", "by_script", "1.500", "1.5"),
        ("nl", "rate", "1.500", None),
        ("nl", "whole", "1.000", None),
        ("nl", "rate", "1,234.5", None),
        ("nl", "rate", "12.34,5", None),
        ("nl", "whole", "1,5", None),
        ("en", "rate", "1,5", None),
        ("en", "rate", "1.500", "1.5"),
    ],
)
def test_a_typed_figure_is_read_rightly_or_refused(language, field, typed, read):
    with speaking(language):
        form = Figures({field: typed})
        assert form.is_valid() == bool(read)
        assert form.cleaned_data.get(field) == (read and Decimal(read))
        assert f'value="{typed}"' in str(form[field])


def test_a_dutch_form_shows_a_comma_and_takes_it_back_unchanged():
    initial = {"rate": Decimal("1.234")}
    with speaking("nl"):
        field = str(Figures(initial=initial)["rate"])
        assert 'type="text" name="rate" value="1,234" inputmode="decimal"' in field
        assert not Figures({"rate": "1,234"}, initial=initial).has_changed()
    assert 'type="number" name="rate" value="1.234"' in str(Figures(initial=initial)["rate"])


def test_a_dutch_list_of_values_has_decimal_commas():
    demand = KNOBS["demand"]
    with speaking("nl"):
        assert typed_values(demand, [0.5, 1.125]) == "0,5; 1,125"
        assert read_values(demand, "0,5; 1,125, 3") == [0.5, 1.125, 3]
        assert read_values(demand, "0,5 tot 1 per 0,25") == [0.5, 0.75, 1]
        with pytest.raises(forms.ValidationError):
            read_values(demand, "1.500; 2")
