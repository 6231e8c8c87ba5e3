from django.urls import path

from scheduling.insight.results import views

urlpatterns = [
    path("", views.savings, name="savings"),
    path("punctuality/", views.service, name="service"),
    path("discounts/", views.discounts, name="discounts"),
]
