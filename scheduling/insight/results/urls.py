from django.urls import path

from scheduling.insight.results.views import results

urlpatterns = [
    path("", results, {"tab": "savings"}, name="savings"),
    path("punctuality/", results, {"tab": "service"}, name="service"),
    path("discounts/", results, {"tab": "discounts"}, name="discounts"),
]
