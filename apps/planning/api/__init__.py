from . import outages, programmes, reconcile, risk, schedule

urlpatterns = [
    *schedule.urlpatterns,
    *reconcile.urlpatterns,
    *risk.urlpatterns,
    *programmes.urlpatterns,
    *outages.urlpatterns,
]
