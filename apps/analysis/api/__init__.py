from . import approvals, assessments, calc, completion, forecasts, mechanisms, rate_decisions

urlpatterns = [
    *assessments.urlpatterns,
    *approvals.urlpatterns,
    *forecasts.urlpatterns,
    *mechanisms.urlpatterns,
    *rate_decisions.urlpatterns,
    *completion.urlpatterns,
    *calc.urlpatterns,
]
