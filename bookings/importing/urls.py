from django.urls import path

from bookings.importing import views

urlpatterns = [
    path("", views.import_bookings, name="import"),
    path("example.csv", views.example, name="example"),
]
