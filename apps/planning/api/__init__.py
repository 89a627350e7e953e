from . import outages, programmes, risk, schedule

urlpatterns = [
    *schedule.urlpatterns,
    *risk.urlpatterns,
    *programmes.urlpatterns,
    *outages.urlpatterns,
]
