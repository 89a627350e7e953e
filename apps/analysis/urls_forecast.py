from django.urls import path

from .views import prior, repair_plan, stress_strength, track_record

urlpatterns = [
    path("tanks/<int:pk>/floor/prior/", prior.build_for_tank, name="prior-build"),
    path("tanks/<int:pk>/floor/prior/remove/", prior.remove, name="prior-remove"),
    path("tanks/<int:pk>/floor/stress/", stress_strength.stress_strength, name="stress-strength"),
    path("tanks/<int:pk>/repair-plan/", repair_plan.planner, name="repair-plan"),
    path("repair-plans/<int:pk>/export/", repair_plan.export, name="repair-plan-export"),
    path("repair-plans/<int:pk>/record/", repair_plan.record, name="repair-plan-record"),
    path("sites/<int:pk>/priors/", prior.build_for_site, name="priors-build"),
    path("sites/<int:pk>/track-record/", track_record.track_record, name="track-record"),
]
