from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice, past_date
from apps.core.languages.formats import localize
from apps.sites.models import Record, Role
from apps.tanks.models import Tank

from .findings import Finding


class InServiceTest(Record):
    """Evidence about a floor that was not opened. It is no inspection, so no date rests on it."""

    class Method(models.TextChoices):
        ACOUSTIC_EMISSION = "acoustic_emission", _("Acoustic emission")
        TRACER_GAS = "tracer_gas", _("Tracer gas")

    class Outcome(models.TextChoices):
        NOTHING = "nothing_indicated", _("Nothing indicated")
        CORROSION = "corrosion_indicated", _("Active corrosion indicated")
        LEAK = "leak_indicated", _("Leak indicated")
        INCONCLUSIVE = "inconclusive", _("Inconclusive")

    site_path = "tank__site"
    attached_by = Role.INSPECTOR

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="in_service_tests")
    method = choice(_("method"), Method)
    tested_on = past_date(_("tested"))
    tested_by = models.CharField(_("tested by"), max_length=100, blank=True)
    outcome = choice(_("outcome"), Outcome)
    notes = models.TextField(_("notes"), max_length=4000, blank=True)
    finding = models.ForeignKey(
        Finding, models.PROTECT, null=True, blank=True, editable=False, related_name="tests"
    )

    class Meta:
        verbose_name = _("in-service test")
        ordering = ["-tested_on", "-id"]

    def __str__(self) -> str:
        names = {"method": self.get_method_display(), "day": localize(self.tested_on)}
        return _("%(method)s test of %(day)s") % names

    def get_absolute_url(self) -> str:
        return reverse("in-service-test", args=[self.pk])

    def clean(self) -> None:
        if self.tested_on and self.tested_on < self.tank.built_on:
            raise ValidationError({"tested_on": _("That is before the tank was built.")})
