from . import findings, imports, inspections, own_dates, readings, register

urlpatterns = [
    *inspections.urlpatterns,
    *readings.urlpatterns,
    *findings.urlpatterns,
    *imports.urlpatterns,
    *own_dates.urlpatterns,
    *register.urlpatterns,
]
