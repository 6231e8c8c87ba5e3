from django.core.paginator import Page, Paginator
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from scheduling.telling.cases import Case

PAGE = 50


def page_of_cases(request: HttpRequest, cases: list[Case]) -> "Page[Case]":
    page = Paginator(cases, PAGE).get_page(request.GET.get("page"))
    prefetch_related_objects([case.lead for case in page], "airport")
    return page


def back_to(request: HttpRequest, name: str) -> HttpResponse:
    """With the page and the filter that the form was on."""
    return redirect(reverse(name, query=request.GET))
