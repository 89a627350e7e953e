from . import (
    due_repairs,
    openings,
    orders,
    outages,
    programmes,
    purchases,
    reconcile,
    risk,
    schedule,
)

urlpatterns = [
    *schedule.urlpatterns,
    *due_repairs.urlpatterns,
    *orders.urlpatterns,
    *reconcile.urlpatterns,
    *risk.urlpatterns,
    *programmes.urlpatterns,
    *outages.urlpatterns,
    *purchases.urlpatterns,
    *openings.urlpatterns,
]
