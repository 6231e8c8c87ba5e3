from django.urls import path

from scheduling.desk.lookup import views

urlpatterns = [
    path("look-up/", views.lookup, name="lookup"),
    path("look-up/<int:pk>/", views.booking, name="booking"),
    path("look-up/<int:pk>/told/", views.told, name="booking_told"),
    path("look-up/<int:pk>/link/", views.new_link, name="replace_link"),
    path("arrivals/", views.arrivals, name="arrivals"),
]
