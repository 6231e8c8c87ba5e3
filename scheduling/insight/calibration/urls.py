from django.urls import path

from scheduling.insight.calibration import views

urlpatterns = [
    path("", views.index, name="calibration"),
    path("example.csv", views.example, name="calibration_example"),
    path("<int:pk>/", views.show, name="calibration_result"),
    path("<int:pk>/apply/", views.apply, name="calibration_apply"),
    path("<int:pk>/delete/", views.delete, name="calibration_delete"),
]
