from django.urls import path

from scheduling.privacy import views

app_name = "privacy"
urlpatterns = [
    path("", views.retention, name="retention"),
    path("customer/", views.customer, name="customer"),
    path("customer/of/<int:pk>/", views.customer_of, name="customer_of"),
    path("customer/review/", views.review, name="review"),
    path("customer/export/", views.download, name="export"),
    path("customer/erase/", views.erase, name="erase"),
]
