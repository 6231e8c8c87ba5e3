"""A firm's days, for the page of one and for the week."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from carriers.models import Carrier
from scheduling.plans.models import Plan, PlanStatus, Withdrawal
from scheduling.plans.versions import published_plan
from scheduling.portal.day_pages import DayPage, chosen_page, is_busy, pages_of
from scheduling.portal.drives import drives_on, ever_published_drives, withdrawals_on
from scheduling.portal.glances import Glance
from scheduling.portal.marks import with_touched_bookings
from scheduling.portal.offers import Offer, Offers, offers_of
from scheduling.portal.totals import Totals, totals_of

MOST_IN_A_WEEK = 75


@dataclass(frozen=True)
class FirmDay:
    day: date
    plan: Plan | None
    # All of the day, whatever is shown.
    offers: Offers
    withdrawals: list[Withdrawal]
    shown: list[Offer]
    news: list[Offer] = field(default_factory=list)
    # For the week: how many drives are new or changed.
    changed: int = 0
    # Whether the day itself comes in pages.
    paged: bool = False
    # Only of a busy day.
    pages: list[DayPage] = field(default_factory=list)
    page: DayPage | None = None

    @cached_property
    def totals(self) -> Totals:
        return total_of([self])

    @property
    def to_confirm(self) -> list[Withdrawal]:
        return [withdrawal for withdrawal in self.withdrawals if withdrawal.to_confirm]


def total_of(days: list[FirmDay]) -> Totals:
    drives = [(offer.drive, offer.declined) for each in days for offer in each.offers.all]
    return totals_of([each.day for each in days], drives)


def one_day(carrier: Carrier, glance: Glance, query: Mapping[str, object]) -> FirmDay:
    """With the drives of neighbouring days' plans that are on the road this day."""
    day = glance.day
    plan, withdrawals = published_plan(day), list(withdrawals_on(carrier, day))
    if not is_busy(len(glance.drives)):
        offers = offers_of(carrier, drives_on(carrier, day))
        news = [offer for offer in offers if offer.has_news]
        return FirmDay(day, plan, Offers(offers), withdrawals, shown=offers, news=news)

    whole, pages = Offers(glance.drives), pages_of(glance.drives)
    page = chosen_page(pages, query)
    here = {each.drive.pk for each in page.offers.all}
    others = [each.drive.pk for each in whole.not_declined if each.drive.pk not in here]
    wanted = here | glance.news.changed | with_touched_bookings(others)
    drives = ever_published_drives(carrier).filter(pk__in=wanted).order_by("leaves_depot", "id")
    offers = offers_of(carrier, drives)
    shown = [offer for offer in offers if offer.drive.pk in here]
    news = [offer for offer in offers if offer.has_news]
    return FirmDay(day, plan, whole, withdrawals, shown, news, paged=True, pages=pages, page=page)


def several_days(carrier: Carrier, glances: list[Glance]) -> list[FirmDay]:
    """Each drive once, under the day of its plan. A busy week shows none of them."""
    days = [glance.day for glance in glances]
    own = {g.day: [each for each in g.drives if each.drive.plan.day == g.day] for g in glances}
    offers = []
    if sum(map(len, own.values())) <= MOST_IN_A_WEEK:
        ids = [each.drive.pk for listed in own.values() for each in listed]
        drives = ever_published_drives(carrier).filter(pk__in=ids).order_by("leaves_depot", "id")
        offers = offers_of(carrier, drives, with_trips=False)
    withdrawals = list(withdrawals_on(carrier, *days))
    published = Plan.objects.filter(day__in=days, status=PlanStatus.PUBLISHED)
    plans = {plan.day: plan for plan in published.defer("problem", "solution")}
    return [
        FirmDay(
            day,
            plans.get(day),
            Offers(own[day]),
            [each for each in withdrawals if each.drive.plan.day == day],
            shown=[offer for offer in offers if offer.day == day],
            changed=sum(each.drive.pk in glance.news.changed for each in own[day]),
            paged=is_busy(len(glance.drives)),
        )
        for day, glance in zip(days, glances, strict=True)
    ]
