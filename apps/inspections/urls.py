from django.urls import path

from .views import floor_maps, inspections, previews, readings, uploads

urlpatterns = [
    path("tanks/<int:pk>/inspections/", inspections.inspection_list, name="inspections"),
    path("tanks/<int:pk>/inspections/add/", inspections.inspection_add, name="inspection-add"),
    path("sites/<int:pk>/import/", uploads.site_import, name="import"),
    path("import/templates/<kind>.csv", uploads.file_template, name="import-template"),
    path("tanks/<int:pk>/surveys/upload/", uploads.tank_import, name="survey-upload"),
    path("imports/<int:pk>/", previews.upload_preview, name="upload"),
    path("imports/<int:pk>/discard/", uploads.upload_discard, name="upload-discard"),
    path("column-maps/<int:pk>/remove/", uploads.column_map_remove, name="column-map-remove"),
    path("tanks/<int:pk>/floor/map/", floor_maps.floor_map, name="floor-map"),
    path("plates/<int:pk>/", floor_maps.plate_history, name="plate"),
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
