from . import due_repairs, openings, outages, programmes, purchases, reconcile, risk, schedule

urlpatterns = [
    *schedule.urlpatterns,
    *due_repairs.urlpatterns,
    *reconcile.urlpatterns,
    *risk.urlpatterns,
    *programmes.urlpatterns,
    *outages.urlpatterns,
    *purchases.urlpatterns,
    *openings.urlpatterns,
]
