from django.urls import include, path

from scheduling.desk import views
from tinkerplan.converters import DAY

app_name = "desk"
urlpatterns = [
    path("", views.today, name="today"),
    path(f"{DAY}/", views.day, name="day"),
    path(f"{DAY}/to-be-told/", views.to_be_told, name="to_be_told"),
    path(f"{DAY}/told/", views.told, name="told"),
    path("", include("scheduling.desk.messages.urls")),
    path("", include("scheduling.desk.texts.urls")),
    path("", include("scheduling.desk.lookup.urls")),
    path("", include("scheduling.desk.disruptions.urls")),
]
