from django.urls import path

from .views import walls

urlpatterns = [
    path("tanks/<int:pk>/shell/readings/", walls.wall_readings_new, name="wall-readings-new"),
    path("inspections/<int:pk>/grid/", walls.wall_readings_add, name="wall-readings-add"),
    path("inspections/<int:pk>/settlement/", walls.settlement_edit, name="settlement-edit"),
    path("settlements/<int:pk>/remove/", walls.settlement_remove, name="settlement-remove"),
]
