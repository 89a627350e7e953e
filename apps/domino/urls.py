from django.urls import path

from .views import records, results

urlpatterns = [
    path("sites/<int:pk>/domino/", results.site_plan, name="domino"),
    path("sites/<int:pk>/domino/assess/", results.assess_site, name="domino-assess"),
    path("sites/<int:pk>/domino/assumptions/", records.settings_detail, name="domino-settings"),
    path(
        "sites/<int:pk>/domino/assumptions/edit/",
        records.settings_edit,
        name="domino-settings-edit",
    ),
    path("tanks/<int:pk>/domino/", results.tank_result, name="tank-domino"),
    path("tanks/<int:pk>/domino/assess/", results.assess_tank, name="tank-domino-assess"),
    path("tanks/<int:pk>/domino/position/", records.exposure_edit, name="tank-exposure"),
    path("domino-assessments/<int:pk>/", results.stored_result, name="domino-assessment"),
]
for kind in (records.EXPLOSIONS, records.FRAGMENTS):
    name, given = kind.route, {"kind": kind}
    urlpatterns += [
        path(f"sites/<int:pk>/domino/{name}s/", records.source_list, given, name=f"{name}s"),
        path(f"sites/<int:pk>/domino/{name}s/add/", records.source_add, given, name=f"{name}-add"),
        path(f"{name}s/<int:pk>/edit/", records.source_edit, given, name=f"{name}-edit"),
        path(f"{name}s/<int:pk>/remove/", records.source_remove, given, name=f"{name}-remove"),
    ]
