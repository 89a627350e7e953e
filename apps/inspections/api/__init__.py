from . import findings, imports, inspections, readings

urlpatterns = [
    *inspections.urlpatterns,
    *readings.urlpatterns,
    *findings.urlpatterns,
    *imports.urlpatterns,
]
