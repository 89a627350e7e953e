from . import findings, imports, inspections, own_dates, readings

urlpatterns = [
    *inspections.urlpatterns,
    *readings.urlpatterns,
    *findings.urlpatterns,
    *imports.urlpatterns,
    *own_dates.urlpatterns,
]
