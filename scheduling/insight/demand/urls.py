from django.urls import path

from scheduling.insight.demand import views

urlpatterns = [
    path("", views.page, name="demand"),
    path("xlsx/", views.workbook, name="demand_xlsx"),
]
