from . import audit, many_scorecards, reports, scorecards

urlpatterns = [
    *reports.urlpatterns,
    *audit.urlpatterns,
    *scorecards.urlpatterns,
    *many_scorecards.urlpatterns,
]
