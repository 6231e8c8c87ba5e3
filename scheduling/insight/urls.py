from django.urls import include, path

app_name = "insight"
urlpatterns = [
    path("", include("scheduling.insight.results.urls")),
    path("demand/", include("scheduling.insight.demand.urls")),
    path("lab/", include("scheduling.insight.lab.urls")),
    path("calibration/", include("scheduling.insight.calibration.urls")),
]
