from django.urls import path

from .views import inspections, readings, surveys

urlpatterns = [
    path("tanks/<int:pk>/inspections/", inspections.inspection_list, name="inspections"),
    path("tanks/<int:pk>/inspections/add/", inspections.inspection_add, name="inspection-add"),
    path("tanks/<int:pk>/surveys/upload/", surveys.survey_upload, name="survey-upload"),
    path("inspections/<int:pk>/", inspections.inspection_detail, name="inspection"),
    path("inspections/<int:pk>/edit/", inspections.inspection_edit, name="inspection-edit"),
    path(
        "inspections/<int:pk>/withdraw/",
        inspections.inspection_withdraw,
        name="inspection-withdraw",
    ),
    *readings.floor.urls(),
    *readings.thickness.urls(),
]
