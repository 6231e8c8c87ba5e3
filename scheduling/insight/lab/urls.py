from django.urls import path

from scheduling.insight.lab.views import changing, reading, starting

urlpatterns = [
    path("", starting.index, name="lab"),
    path("new/", starting.new, name="lab_new"),
    path("count/", starting.count, name="lab_count"),
    path("<int:source>/copy/", starting.new, name="lab_copy"),
    path("<int:pk>/", reading.study, name="lab_study"),
    path("<int:pk>/figures/", reading.figures, name="lab_figures"),
    path("<int:pk>/progress/", reading.progress, name="lab_progress"),
    path("<int:pk>/export/", reading.export, name="lab_export"),
    path("<int:pk>/cancel/", changing.cancel, name="lab_cancel"),
    path("<int:pk>/rename/", changing.rename, name="lab_rename"),
    path("<int:pk>/delete/", changing.delete, name="lab_delete"),
    path("<int:pk>/<int:number>/", reading.scenario, name="lab_scenario"),
    path("<int:pk>/<int:number>/apply/", changing.apply, name="lab_apply"),
]
