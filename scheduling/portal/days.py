"""A firm's days, for the page of one and for the week."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from carriers.models import Carrier
from scheduling.plans.models import Plan, Withdrawal
from scheduling.plans.versions import published_plan
from scheduling.portal.drives import drives_on, published_drives, withdrawals_on
from scheduling.portal.offers import Offers, offers_of
from scheduling.portal.totals import Totals, totals_of


@dataclass(frozen=True)
class FirmDay:
    day: date
    plan: Plan | None
    offers: Offers
    withdrawals: list[Withdrawal]

    @cached_property
    def totals(self) -> Totals:
        return total_of([self])

    @property
    def to_confirm(self) -> list[Withdrawal]:
        return [withdrawal for withdrawal in self.withdrawals if withdrawal.to_confirm]


def total_of(days: list[FirmDay]) -> Totals:
    drives = [(offer.drive, offer.declined) for each in days for offer in each.offers.all]
    return totals_of([each.day for each in days], drives)


def one_day(carrier: Carrier, day: date) -> FirmDay:
    """With the drives of neighbouring days' plans that are on the road this day."""
    offers = offers_of(carrier, drives_on(carrier, day))
    return FirmDay(day, published_plan(day), Offers(offers), list(withdrawals_on(carrier, day)))


def several_days(carrier: Carrier, days: list[date]) -> list[FirmDay]:
    """Each drive once, under the day of its plan."""
    drives = published_drives(carrier).filter(plan__day__in=days).order_by("leaves_depot", "id")
    offers = offers_of(carrier, drives, with_trips=False)
    withdrawals = list(withdrawals_on(carrier, *days))
    return [
        FirmDay(
            day,
            published_plan(day),
            Offers([offer for offer in offers if offer.day == day]),
            [each for each in withdrawals if each.drive.plan.day == day],
        )
        for day in days
    ]
