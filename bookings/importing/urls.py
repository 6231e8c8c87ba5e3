from django.urls import path

from bookings.importing import views

urlpatterns = [
    path("", views.start, name="import"),
    path("example.csv", views.example, name="example"),
    path("settings/", views.change_settings, name="import_settings"),
    path("<int:upload_id>/", views.show, name="upload"),
    path("<int:upload_id>/columns/", views.columns, name="upload_columns"),
    path("<int:upload_id>/progress/", views.progress, name="upload_progress"),
    path("<int:upload_id>/confirm/", views.confirm, name="upload_confirm"),
    path("<int:upload_id>/discard/", views.discard, name="upload_discard"),
    path("<int:upload_id>/refused/", views.refused, name="upload_refused"),
]
