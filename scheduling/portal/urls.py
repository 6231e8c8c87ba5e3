from django.urls import path

from scheduling.portal import views
from tinkerplan.converters import DAY

app_name = "portal"
urlpatterns = [
    path("", views.today, name="today"),
    path(f"{DAY}/", views.day, name="day"),
]
