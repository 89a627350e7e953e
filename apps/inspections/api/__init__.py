from . import (
    checks,
    deliveries,
    findings,
    imports,
    inspections,
    own_dates,
    readings,
    register,
    rounds,
    withdrawals,
)

urlpatterns = [
    *inspections.urlpatterns,
    *readings.urlpatterns,
    *checks.urlpatterns,
    *findings.urlpatterns,
    *imports.urlpatterns,
    *deliveries.urlpatterns,
    *own_dates.urlpatterns,
    *register.urlpatterns,
    *rounds.urlpatterns,
    *withdrawals.urlpatterns,
]
