from django.urls import path

from .views import floor, summary, working

urlpatterns = [
    path("tanks/<int:pk>/", summary.summary, name="tank"),
    path("tanks/<int:pk>/assess/", summary.assess_again, name="tank-assess"),
    path("tanks/<int:pk>/floor/", floor.floor, name="tank-floor"),
    path("assessments/<int:pk>/", working.assessment_detail, name="assessment"),
    path("assessments/<int:pk>.json", working.assessment_json, name="assessment-json"),
    path("assessments/<int:pk>/working/<kind>/", working.working, name="working"),
]
