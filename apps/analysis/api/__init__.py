from . import (
    approvals,
    assessments,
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
    *restrictions.urlpatterns,
    *forecasts.urlpatterns,
    *mechanisms.urlpatterns,
    *rate_decisions.urlpatterns,
    *risk_decisions.urlpatterns,
    *completion.urlpatterns,
    *other_checks.urlpatterns,
    *calc.urlpatterns,
]
