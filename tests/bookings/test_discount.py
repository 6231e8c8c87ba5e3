from decimal import Decimal

import pytest
from django.urls import reverse

from bookings.discount import discount
from bookings.models import DiscountRules
from bookings.splitting import Load
from tests.factories import make_user

SIZES = [(4, 18), (8, 32)]


@pytest.mark.parametrize(
    ("load", "direction", "km", "days", "euros"),
    [
        (Load(1, 4), "to", 0, 61, "3.93"),  # 0.95 × 2.11 × 1.96
        (Load(8, 4), "to", 0, 61, "3.22"),  # 0.95 × 1.73 × 1.96
        (Load(1, 4), "to", 219, 61, "22.04"),  # 9.95 × 1.13 × 1.96
        (Load(8, 4), "to", 500, 365, "22.04"),
        (Load(1, 4), "to", 109.5, 61, "17.30"),  # 5.45 × 1.62 × 1.96
        (Load(1, 4), "to", 219, 3, "0.37"),  # 9.95 × 1.13 × 1.96 / 59
        (Load(1, 4), "to", 219, 2, "0.00"),
        (Load(1, 4), "to", 219, -5, "0.00"),
        (Load(1, 4), "back", 219, 61, "23.04"),
        (Load(1, 4), "back", 219, 0, "1.00"),
        (Load(1, 31), "to", 219, 61, "22.04"),
        (Load(1, 32), "back", 219, 61, "0.00"),
    ],
)
def test_the_formula(load, direction, km, days, euros):
    assert discount(DiscountRules(), SIZES, load, direction, km, days).euros == Decimal(euros)


def test_an_administrator_changes_every_figure(db, client):
    client.force_login(make_user("admin"))
    form = client.get(reverse("setup:discount")).context["form"]
    assert set(form.fields) == {field.name for field in DiscountRules._meta.fields} - {"id"}
    refused = client.post(reverse("setup:discount"), form.initial | {"early_from_days": 61})
    assert "must take more days ahead" in refused.text
    client.post(reverse("setup:discount"), form.initial | {"base_most": "20", "back_less": "-2"})
    assert "Economic discount changed" in client.get(reverse("setup:index")).text
    assert discount(DiscountRules.load(), SIZES, Load(1, 4), "back", 219, 61).euros == Decimal(
        "42.30"
    )
