from . import approvals, assessments, calc, forecasts

urlpatterns = [
    *assessments.urlpatterns,
    *approvals.urlpatterns,
    *forecasts.urlpatterns,
    *calc.urlpatterns,
]
