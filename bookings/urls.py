from django.urls import include, path

app_name = "bookings"
urlpatterns = [
    path("import/", include("bookings.importing.urls")),
]
