from django.urls import path

from scheduling.setup.views import (
    airports,
    carriers,
    overview,
    promises,
    rules,
    users,
    vehicle_types,
    welcome,
)

app_name = "setup"
urlpatterns = [
    path("", overview.index, name="index"),
    path("welcome/", welcome.create_administrator, name="first_visit"),
    path("broker/", rules.broker, name="broker"),
    path("airport-time/", rules.airport_time, name="airport_time"),
    path("policy/", rules.policy, name="policy"),
    path("airports/", airports.index, name="airports"),
    path("airports/add/", airports.edit, name="airport_add"),
    path("airports/<int:pk>/", airports.edit, name="airport"),
    path("airports/<int:pk>/delete/", airports.delete, name="airport_delete"),
    path("vehicle-types/", vehicle_types.index, name="vehicle_types"),
    path("vehicle-types/add/", vehicle_types.edit, name="vehicle_type_add"),
    path("vehicle-types/<int:pk>/", vehicle_types.edit, name="vehicle_type"),
    path("vehicle-types/<int:pk>/delete/", vehicle_types.delete, name="vehicle_type_delete"),
    path("carriers/", carriers.index, name="carriers"),
    path("carriers/add/", carriers.edit, name="carrier_add"),
    path("carriers/<int:pk>/", carriers.edit, name="carrier"),
    path("carriers/<int:pk>/delete/", carriers.delete, name="carrier_delete"),
    path("promises/", promises.index, name="promises"),
    path("promises/add/", promises.edit, name="promise_add"),
    path("promises/<slug:name>/edit/", promises.edit, name="promise"),
    path("promises/<slug:name>/delete/", promises.delete, name="promise_delete"),
    path("presets/<slug:preset>/", promises.choose_preset, name="preset"),
    path("users/", users.index, name="users"),
    path("users/add/", users.edit, name="user_add"),
    path("users/<int:pk>/", users.edit, name="user"),
    path("users/<int:pk>/delete/", users.delete, name="user_delete"),
]
