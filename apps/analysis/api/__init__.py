from . import approvals, assessments, calc, completion, forecasts, mechanisms

urlpatterns = [
    *assessments.urlpatterns,
    *approvals.urlpatterns,
    *forecasts.urlpatterns,
    *mechanisms.urlpatterns,
    *completion.urlpatterns,
    *calc.urlpatterns,
]
