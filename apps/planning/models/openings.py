"""What happens in an outage: the days out of service, the tests, and the signatures."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.models import Assessment
from apps.core.fields import choice, optional_measure, past_date
from apps.core.languages.formats import localize
from apps.inspections.models.certificates import Certificate
from apps.sites.models import Record, Role, StoredFile, User
from apps.tanks.models import Tank

from .limits import MAX_MONEY
from .outages import Outage


def _signer() -> Any:
    return models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )


class Opening(Record):
    """The time for which a tank was out of service.

    An outage has one, unless the tank was also opened before without an internal inspection.
    """

    class Ending(models.TextChoices):
        SIGNED = "signed", _("Returned to service, signed")
        UNSIGNED = "unsigned", _("Returned unsigned")
        RETIRED = "retired", _("Retired")

    class PlanSource(models.TextChoices):
        PROGRAMME = "programme", _("the adopted programme")
        FIGURES = "figures", _("the site's outage figures")
        PLACEHOLDERS = "placeholders", _("placeholders")

    class Exemption(models.TextChoices):
        CONDITIONS = "conditions", _("The conditions on steel, welding and examination are met")
        STUDY = "study", _("A fitness-for-service study")
        UNDISTURBED = "undisturbed", _("New centre plates on an undisturbed foundation")

    site_path = "tank__site"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="openings")
    outage = models.ForeignKey(Outage, models.PROTECT, related_name="openings")
    opened_on = past_date(_("out of service since"))
    day_assumed = models.BooleanField(
        default=False, editable=False, help_text="`opened_on` is only the day the status was set"
    )
    ended_on = models.DateField(_("ended"), null=True, blank=True, editable=False)
    ending = choice(_("ending"), Ending, blank=True, editable=False)
    ended_by = _signer()

    # The plan as it stood when the tank was opened.
    planned_days = models.PositiveIntegerField(_("planned days"), null=True, blank=True)
    planned_cost = models.FloatField(_("planned cost"), null=True, blank=True)
    plan_source = choice(_("source of the plan"), PlanSource, blank=True)
    cleaning_cost = optional_measure(_("spent on emptying and cleaning"), 0, MAX_MONEY)
    inspection_cost = optional_measure(_("spent on inspection"), 0, MAX_MONEY)
    repair_cost = optional_measure(_("spent on repairs"), 0, MAX_MONEY)

    exemption = choice(_("grounds for the exemption"), Exemption, blank=True)
    exemption_reason = models.TextField(_("evidence for it"), max_length=2000, blank=True)
    exempted_by = _signer()
    # The keys of the major work that the engineer had before them.
    exempted_work = models.JSONField(default=list, blank=True, editable=False)

    class Meta:
        verbose_name = _("time out of service")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["tank"], condition=Q(ended_on=None), name="one_opening_under_way"
            )
        ]

    def __str__(self) -> str:
        return _("Out of service from %(day)s") % {"day": localize(self.opened_on)}

    def get_absolute_url(self) -> str:
        return reverse("outage", args=[self.outage_id])

    @property
    def last_day(self) -> date:
        return self.ended_on or max(timezone.localdate(), self.opened_on)

    @property
    def days(self) -> int:
        return (self.last_day - self.opened_on).days

    @property
    def cost(self) -> float | None:
        """None until a figure is entered."""
        parts = (self.cleaning_cost, self.inspection_cost, self.repair_cost)
        entered = [part for part in parts if part is not None]
        return sum(entered) if entered else None

    def clean(self) -> None:
        if not self.opened_on:
            return
        others = self.tank.openings.exclude(ended_on=None)
        previous = (others.filter(pk__lt=self.pk) if self.pk else others).last()
        if self.opened_on < self.tank.built_on:
            raise ValidationError({"opened_on": _("That is before the tank was built.")})
        if self.ended_on and self.opened_on > self.ended_on:
            raise ValidationError({"opened_on": _("That is after the outage ended.")})
        if previous and self.opened_on < previous.last_day:
            text = _("The tank's last time out of service ended later, on %(day)s.")
            raise ValidationError({"opened_on": text % {"day": localize(previous.ended_on)}})


class OutageTest(Record):
    """An examination of repairs, another non-destructive test, or the hydrotest."""

    class Method(models.TextChoices):
        VACUUM_BOX = "vacuum_box", _("Vacuum box")
        MAGNETIC_PARTICLE = "magnetic_particle", _("Magnetic particle")
        PENETRANT = "penetrant", _("Dye penetrant")
        ULTRASONIC = "ultrasonic", _("Ultrasonic")
        RADIOGRAPHY = "radiography", _("Radiography")
        LEAK = "leak", _("Air, oil or tracer gas leak test")
        HOLIDAY = "holiday", _("Holiday test")
        LEVELS = "levels", _("Level survey")
        VISUAL = "visual", _("Visual")
        HYDROTEST = "hydrotest", _("Hydrotest")

    class Result(models.TextChoices):
        PASSED = "passed", _("Satisfactory")
        FAILED = "failed", _("Defect found")

    site_path = "opening__tank__site"
    attached_by = Role.INSPECTOR

    opening = models.ForeignKey(Opening, models.PROTECT, related_name="tests")
    method = choice(_("test"), Method)
    tested_on = past_date(_("tested"), default=timezone.localdate)
    result = choice(_("result"), Result)
    examiner = models.CharField(_("made by"), max_length=100)
    reference = models.CharField(_("number of its report"), max_length=60, blank=True)
    held_hours = optional_measure(_("hours for which the water was held"), 0, 10_000)
    water_height_m = optional_measure(_("height of the water"), 0.1, 50, "m")
    notes = models.CharField(_("notes"), max_length=500, blank=True)
    covers = models.JSONField(
        _("repairs that it covers"), default=list, blank=True, help_text="Keys of the outage's work"
    )
    # The tank's facts that it changed, each as it was before, so that a removal can take it back.
    effects = models.JSONField(default=dict, blank=True, editable=False)

    class Meta:
        verbose_name = _("test in an outage")
        ordering = ["tested_on", "id"]

    def __str__(self) -> str:
        names = {"method": self.get_method_display(), "day": localize(self.tested_on)}
        return _("%(method)s, %(day)s") % names

    def get_absolute_url(self) -> str:
        return self.opening.get_absolute_url()

    @property
    def owning_tank_id(self) -> int:
        return self.opening.tank_id

    @property
    def passed(self) -> bool:
        return self.result == self.Result.PASSED

    def clean(self) -> None:
        if self.method != self.Method.HYDROTEST or not self.passed:
            return
        needed = ("held_hours", "water_height_m")
        if missing := [name for name in needed if getattr(self, name) is None]:
            raise ValidationError(dict.fromkeys(missing, _("A hydrotest needs this.")))


class SignOff(Record):
    """The two signatures of a return to service. Once the manager has signed, it never changes."""

    site_path = "opening__tank__site"

    opening = models.ForeignKey(Opening, models.PROTECT, related_name="sign_offs")
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="+")
    # Of the records that the inspector signed for. If they change, the signature lapses.
    records_sha256 = models.CharField(max_length=64, editable=False)

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="+")
    # Copies, so that a later edit of the certificate cannot change what was signed.
    inspector = models.CharField(_("authorised inspector"), max_length=100, editable=False)
    certificate_number = models.CharField(_("certificate number"), max_length=60, editable=False)
    certificate_expires_on = models.DateField(_("certificate valid until"), editable=False)
    in_person = models.BooleanField(
        editable=False, help_text="False if an engineer entered it for a holder with no account"
    )
    inspector_signed_by = _signer()
    inspector_signed_at = models.DateTimeField(_("signed by the inspector"), editable=False)
    recommendations = models.TextField(_("recommendations"), max_length=5000, blank=True)

    manager_signed_by = _signer()
    manager_signed_at = models.DateTimeField(
        _("signed by the manager"), null=True, blank=True, editable=False
    )
    comment = models.TextField(_("manager's comment"), max_length=2000, blank=True)

    class Meta:
        verbose_name = _("return to service")
        ordering = ["id"]

    def __str__(self) -> str:
        return _("Return to service of %(tank)s") % {"tank": self.opening.tank}

    def get_absolute_url(self) -> str:
        return self.opening.get_absolute_url()

    @property
    def owning_tank_id(self) -> int:
        return self.opening.tank_id


class SignedDocument(Record):
    """A PDF as it was signed. It is never made again."""

    class Kind(models.TextChoices):
        FINAL_REPORT = "final-report", _("Final inspection report")
        JUSTIFICATION = "justification", _("Justification of the interval")

    site_path = "sign_off__opening__tank__site"

    sign_off = models.ForeignKey(SignOff, models.PROTECT, related_name="documents")
    kind = choice(_("document"), Kind)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    file_sha256 = models.CharField(max_length=64)

    class Meta:
        verbose_name = _("signed document")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["sign_off", "kind"], name="one_document_a_kind")
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def owning_tank_id(self) -> int:
        return self.sign_off.opening.tank_id
