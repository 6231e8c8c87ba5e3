from django.urls import path

from scheduling.setup.views import overview

app_name = "setup"
urlpatterns = [path("", overview.index, name="index")]
