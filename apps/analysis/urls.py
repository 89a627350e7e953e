from django.urls import path

from .views import approvals, changes, dates, deferrals, floor, summary, working

urlpatterns = [
    path("tanks/<int:pk>/", summary.summary, name="tank"),
    path("tanks/<int:pk>/assess/", summary.assess_again, name="tank-assess"),
    path("tanks/<int:pk>/floor/", floor.floor, name="tank-floor"),
    path("assessments/<int:pk>/", working.assessment_detail, name="assessment"),
    path("assessments/<int:pk>.json", working.assessment_json, name="assessment-json"),
    path("assessments/<int:pk>/working/<kind>/", working.working, name="working"),
    path("sites/<int:pk>/approvals/", approvals.approval_list, name="approvals"),
    path("sites/<int:pk>/submissions/", approvals.approval_history, name="approval-history"),
    path("tanks/<int:pk>/submit/", approvals.submit, name="tank-submit"),
    path("approvals/<int:pk>/", approvals.approval_detail, name="approval"),
    path("sites/<int:pk>/deferrals/", deferrals.deferral_list, name="deferrals"),
    path("tanks/<int:pk>/defer/", deferrals.deferral_add, name="deferral-add"),
    path("deferrals/<int:pk>/", deferrals.deferral_detail, name="deferral"),
    path("tanks/<int:pk>/dates/", dates.tank_dates, name="tank-dates"),
    path("sites/<int:pk>/changes/", changes.site_changes, name="changes"),
    path("sites/<int:pk>/changes/check/", changes.log_check, name="log-check"),
    path(
        "sites/<int:pk>/changes/<model>/<int:object_id>/",
        changes.record_changes,
        name="record-changes",
    ),
    path("tanks/<int:pk>/changes/", changes.tank_changes, name="tank-changes"),
    path("changes/<int:pk>/", changes.change_detail, name="change"),
]
