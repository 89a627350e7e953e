from . import findings, imports, inspections, own_dates, readings, register, withdrawals

urlpatterns = [
    *inspections.urlpatterns,
    *readings.urlpatterns,
    *findings.urlpatterns,
    *imports.urlpatterns,
    *own_dates.urlpatterns,
    *register.urlpatterns,
    *withdrawals.urlpatterns,
]
