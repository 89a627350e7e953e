from . import audit, reports, scorecards

urlpatterns = [*reports.urlpatterns, *audit.urlpatterns, *scorecards.urlpatterns]
