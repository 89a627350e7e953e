from . import approvals, assessments, calc, forecasts, mechanisms

urlpatterns = [
    *assessments.urlpatterns,
    *approvals.urlpatterns,
    *forecasts.urlpatterns,
    *mechanisms.urlpatterns,
    *calc.urlpatterns,
]
