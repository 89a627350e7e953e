from . import (
    approvals,
    assessments,
    batches,
    calc,
    completion,
    forecasts,
    mechanisms,
    other_checks,
    rate_decisions,
    restrictions,
    risk_decisions,
)

urlpatterns = [
    *assessments.urlpatterns,
    *approvals.urlpatterns,
    *batches.urlpatterns,
    *restrictions.urlpatterns,
    *forecasts.urlpatterns,
    *mechanisms.urlpatterns,
    *rate_decisions.urlpatterns,
    *risk_decisions.urlpatterns,
    *completion.urlpatterns,
    *other_checks.urlpatterns,
    *calc.urlpatterns,
]
