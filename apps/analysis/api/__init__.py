from . import (
    approvals,
    assessments,
    calc,
    completion,
    forecasts,
    mechanisms,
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
    *calc.urlpatterns,
]
