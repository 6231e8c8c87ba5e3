"""Storing, publishing and showing one day of a given size. It prints their costs as JSON."""

import json
import sys
import tracemalloc
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

from django.db import transaction
from django.test import Client

from benchmarks.installation import page_size, scratch_installation, timed

REPEATS = 3


def cost(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds of CPU and the most MB that Python allocated. What it stores is taken back."""

    def undone() -> None:
        with transaction.atomic():
            work()
            transaction.set_rollback(True)

    _wall, seconds = timed(undone, REPEATS)
    # Apart, because tracing is slow.
    tracemalloc.start()
    undone()
    _now, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds, peak / 1e6


def costs(size: int) -> dict[str, tuple[float, float]]:
    from benchmarks.load.filling import set_up
    from scheduling.demo.loading import add_bookings
    from scheduling.engine.methods import solve
    from scheduling.plans.planning import order_for
    from scheduling.plans.publishing import publish
    from scheduling.plans.storing import store_plan
    from tinkerplan.broker.clock import today

    day = today() + timedelta(2)
    set_up(size)
    add_bookings({day: size}, seed=1)
    problem = order_for(day, "two-stage").problem
    store = partial(store_plan, day, problem, solve(problem, "two-stage"), None)
    found = {"Store a plan": cost(store)}
    plan = store()
    found["Publish"] = cost(partial(publish, plan, None))
    publish(plan, None)
    for name, show in _pages(day, problem.bookings[0].reference).items():
        # A process keeps the last few versions, and a day's digest is made once.
        show()
        found[f"Page: {name}"] = cost(show)
    return found


def _pages(day: date, reference: str) -> dict[str, Callable[[], int]]:
    from scheduling.demo.logins import demo_users

    period, inspect = f"?first={day}&last={day}", f"versions/1/inspect/?booking={reference}"
    pages = {
        "days": ("planner", "/days/", f"/days/{day}/"),
        "board": ("planner", f"/days/{day}/", reference),
        "inspector": ("planner", f"/days/{day}/{inspect}", reference),
        "savings": ("planner", f"/insight/{period}", "format=xlsx"),
        "demand": ("planner", f"/insight/demand/{period}", "map-data"),
        "bookings": ("service", "/bookings/", "DEMO-"),
        "look-up": ("service", "/desk/look-up/?q=verzonnen", "DEMO-"),
        "pick-ups": ("service", f"/desk/{day}/", "DEMO-"),
        "to tell": ("service", "/desk/to-tell/", "DEMO-"),
        "call list": ("service", "/desk/calls/", "to phone"),
        "arrivals": ("service", f"/desk/arrivals/?airport=AMS&date={day}", "/desk/look-up/"),
        "carrier's day": ("fabel", f"/portal/{day}/", "drive-"),
        "carrier's week": ("fabel", "/portal/week/", f"/portal/{day}/"),
        "statement": ("fabel", f"/statements/mine/{day:%Y-%m}/", "€"),
    }
    shows: dict[str, Callable[[], int]] = {}
    for name, (login, url, sign) in pages.items():
        client = Client(headers={"host": "localhost"})
        client.force_login(demo_users()[login])
        shows[name] = partial(page_size, client, url, sign)
    return shows


if __name__ == "__main__":
    with scratch_installation():
        print(json.dumps(costs(int(sys.argv[1]))))
