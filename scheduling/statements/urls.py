from django.urls import URLPattern, path

from scheduling.statements import actions, views
from scheduling.statements.months import MONTH
from tinkerplan.accounts.access import View
from tinkerplan.converters import DAY


def _months(prefix: str, view: View, name: str) -> list[URLPattern]:
    return [
        path(prefix, view, name=name),
        path(f"{prefix}{MONTH}/", view, name=f"{name}_month"),
        path(f"{prefix}{MONTH}.csv", view, {"suffix": "csv"}, name=f"{name}_csv"),
        path(f"{prefix}{MONTH}.xlsx", view, {"suffix": "xlsx"}, name=f"{name}_xlsx"),
    ]


app_name = "statements"
urlpatterns = [
    *_months("", views.overview, "overview"),
    *_months("mine/", views.mine, "mine"),
    *_months("carriers/<int:pk>/", views.firm, "firm"),
    path(f"carriers/<int:pk>/{MONTH}/correct/", actions.correct, name="correct"),
    path(f"carriers/<int:pk>/{DAY}/<int:number>/", actions.settle, name="settle"),
    path(f"{MONTH}/others-changed/", views.others_changed, name="others_changed"),
    path(f"{MONTH}/close/", actions.close, name="close"),
    path(f"{MONTH}/carry/", actions.carry, name="carry"),
    path(f"{MONTH}/reopen/", actions.reopen, name="reopen"),
    path("terms/", actions.terms, name="terms"),
]
