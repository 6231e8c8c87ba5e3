from decimal import Decimal

from django import template

register = template.Library()


@register.filter
def in_cents_if_exact(rate: Decimal) -> Decimal:
    """1.00 for 1.000, which a Dutch reader takes for a thousand."""
    cents = round(rate, 2)
    return cents if cents == rate else rate
