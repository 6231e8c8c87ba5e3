from django.urls import path

from bookings import views

app_name = "bookings"
urlpatterns = [
    path("import/", views.import_bookings, name="import"),
    path("import/example.csv", views.example, name="example"),
]
