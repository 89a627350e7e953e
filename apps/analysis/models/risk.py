from django.db import models

from apps.tanks.models import Tank


class RiskCurve(models.Model):
    """A tank's risk over time. Assessments that agree on it share one."""

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="risk_curves")
    sha256 = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["tank", "sha256"], name="one_risk_curve")]

    def __str__(self) -> str:
        return f"Risk of {self.tank}"


class RiskYear(models.Model):
    """A straight piece of a risk curve, so that SQL can give the risk on any day.

    Days are ordinals, as `date.toordinal` counts them.
    """

    curve = models.ForeignKey(RiskCurve, models.PROTECT, related_name="years", db_index=False)
    first_day = models.IntegerField()
    last_day = models.IntegerField()
    damage_factor = models.FloatField()
    damage_factor_change_per_day = models.FloatField()
    failures_per_year = models.FloatField()
    risk_per_year = models.FloatField()
    risk_change_per_day = models.FloatField()
    consequence = models.FloatField()
    consequence_category = models.CharField(max_length=1)
    # The floor's, at this rate throughout the piece. Curves of release 0.1.0 have none.
    expected_loss_per_year = models.FloatField(null=True)
    # "forecast", or "api581" where there is none.
    loss_basis = models.CharField(max_length=10, blank=True, default="")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["curve", "first_day"], name="one_risk_year")]
        indexes = [models.Index(fields=["first_day", "last_day"])]

    def __str__(self) -> str:
        return f"Risk from day {self.first_day}"
