from datetime import date

from tests.routes.roles import ADMIN, CARRIERS, PLANNERS

PAGES = {"mine": (CARRIERS,), "overview": (PLANNERS,), "firm": (PLANNERS, "carrier")}
ROUTES = {
    **{f"statements:{page}": entry for page, entry in PAGES.items()},
    **{
        f"statements:{page}_{form}": (*entry, "statement_month")
        for page, entry in PAGES.items()
        for form in ("month", "csv", "xlsx")
    },
    "statements:correct": (PLANNERS, "carrier", "statement_month"),
    "statements:settle": (PLANNERS, "carrier", "day", "statement_drive"),
    "statements:others_changed": (PLANNERS, "statement_month"),
    "statements:close": (PLANNERS, "statement_month"),
    "statements:carry": (PLANNERS, "statement_month"),
    "statements:reopen": (PLANNERS, "statement_month"),
    "statements:terms": (ADMIN,),
}


def arguments():
    return {"statement_month": date(2028, 3, 1), "statement_drive": 1}
