from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.sites.models import Record, Role, Site, StoredFile, User
from apps.tanks.models import Tank


def _check_tank(site_id: int, tank: Tank | None) -> None:
    if tank and tank.site_id != site_id:
        raise ValidationError({"tank": _("This site has no such tank.")})


class AuditNote(Record):
    """A point that an auditor raises, and that the operator answers and closes."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        ANSWERED = "answered", _("Answered")
        CLOSED = "closed", _("Closed")

    attached_by = Role.ENGINEER

    site = models.ForeignKey(Site, models.PROTECT, related_name="audit_notes")
    tank = models.ForeignKey(
        Tank, models.PROTECT, null=True, blank=True, related_name="audit_notes"
    )
    subject = models.CharField(_("subject"), max_length=200)
    text = models.TextField(_("note"), max_length=5000)
    state = choice(_("state"), State, default=State.OPEN, editable=False)
    raised_by = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    raised_at = models.DateTimeField(_("raised"), default=timezone.now, editable=False)
    answer = models.TextField(_("answer"), max_length=5000, blank=True)
    answered_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )
    answered_at = models.DateTimeField(_("answered"), null=True, editable=False)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")
    closed_at = models.DateTimeField(_("closed"), null=True, editable=False)

    class Meta:
        verbose_name = _("audit note")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("audit-note", args=[self.pk])

    @property
    def tone(self) -> str:
        return {"open": "amber", "answered": "blue", "closed": "green"}[self.state]

    def clean(self) -> None:
        _check_tank(self.site_id, self.tank)


class DocumentKind(models.TextChoices):
    """What an RBI study collects, then what is archived after an outage."""

    DRAWINGS = "drawings", _("Design drawings")
    CALCULATIONS = "calculations", _("Design calculations")
    CALIBRATION = "calibration", _("Calibration records")
    SAFETY_REPORT = "safety_report", _("Safety report")
    OPERATING_MANUAL = "operating_manual", _("Operating manual")
    UNIT_COSTS = "unit_costs", _("Unit costs")
    INSPECTION_REPORT = "inspection_report", _("Inspection reports")
    MAINTENANCE = "maintenance", _("Records of maintenance and painting")
    FINAL_BOOK = "final_book", _("Contractors' final books")
    VISIT_REPORT = "visit_report", _("Reports of visits and checks")
    ATTESTATION = "attestation", _("Third party's attestation, if any")


class Document(Record):
    """A document of the checklist: its file, or else where it is kept."""

    # One of these serves every tank; each of the other kinds belongs to one tank.
    SITE_WIDE = ("safety_report", "operating_manual", "unit_costs", "visit_report")

    site = models.ForeignKey(Site, models.PROTECT, related_name="documents")
    tank = models.ForeignKey(Tank, models.PROTECT, null=True, blank=True, related_name="documents")
    kind = choice(_("kind"), DocumentKind)
    title = models.CharField(_("title"), max_length=200)
    kept_at = models.CharField(
        _("where it is kept"),
        max_length=300,
        blank=True,
        help_text=_("For a document that is not uploaded: its archive and number."),
    )
    file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    file_sha256 = models.CharField(max_length=64, blank=True, editable=False)
    filed_at = models.DateTimeField(_("filed"), default=timezone.now, editable=False)
    withdrawn_at = models.DateTimeField(_("withdrawn"), null=True, editable=False)

    class Meta:
        verbose_name = _("document")
        ordering = ["kind", "-id"]

    def __str__(self) -> str:
        return self.title

    def clean(self) -> None:
        _check_tank(self.site_id, self.tank)
        if self.kind in self.SITE_WIDE and self.tank_id:
            raise ValidationError({"tank": _("This kind serves the whole site: name no tank.")})
        if self.kind and self.kind not in self.SITE_WIDE and not self.tank_id:
            raise ValidationError({"tank": _("Name the tank to which it belongs.")})
