from . import rate_decisions
from . import approvals, assessments, calc, completion, forecasts, mechanisms

urlpatterns = [
    *assessments.urlpatterns,
    *approvals.urlpatterns,
    *forecasts.urlpatterns,
    *mechanisms.urlpatterns,
    *rate_decisions.urlpatterns,
    *completion.urlpatterns,
    *calc.urlpatterns,
]
