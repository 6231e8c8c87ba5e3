"""Planning days in tests."""

from datetime import date, timedelta

from scheduling.plans.runs import plan_days

DAY = date(2027, 3, 10)
NEXT_DAY = DAY + timedelta(1)


def run_day(day=DAY, **options):
    return plan_days([day], **options)[0]


def plan_for(day=DAY, **options):
    run = run_day(day, **options)
    assert run.error == ""
    return run.plan


def held(plan):
    return set(plan.placements.values_list("booking__reference", flat=True))


def change(row, **fields):
    for name, value in fields.items():
        setattr(row, name, value)
    row.save()
