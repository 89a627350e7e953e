from datetime import date, timedelta
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Case, F, Q, When
from django.db.models.functions import Cast, Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.analysis.engine.messages import joined
from apps.core.fields import choice, optional_past_date, past_date
from apps.core.languages.formats import localize
from apps.core.languages.phrases import shortened
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Role, SiteQuerySet
from apps.tanks.models import Status, Tank

from ..leak_words import tells_of_floor_leak
from .inspection import Inspection


class Severity(models.TextChoices):
    """The worst first."""

    CRITICAL = "critical", _("Critical")
    HIGH = "high", _("High")
    MEDIUM = "medium", _("Medium")
    LOW = "low", _("Low")


SEVERITY_RANK = Case(*(When(severity=name, then=rank) for rank, name in enumerate(Severity.values)))
# The checks that fail where product has got out. Any critical finding may be a leak as well.
LEAK_CHECKS = ("leaks", "leak_detection", "floor_plates", "floor_welds")
SERIOUS = (Severity.CRITICAL, Severity.HIGH)
# Our own choice, for a finding that nobody has given a repair date.
DAYS_ALLOWED: dict[str, int] = {
    Severity.CRITICAL: 0,
    Severity.HIGH: 90,
    Severity.MEDIUM: 365,
    Severity.LOW: 730,
}
# As `Finding.work_due_on`, for a query.
WORK_DUE_ON = Coalesce(
    "due_on",
    Case(
        *(
            When(severity=severity, then=Cast(F("found_on") + timedelta(days), models.DateField()))
            for severity, days in DAYS_ALLOWED.items()
        )
    ),
)


class FindingQuerySet(SiteQuerySet["Finding"]):
    def open(self) -> Self:
        return self.filter(closed_on__isnull=True)

    def critical(self) -> Self:
        return self.filter(severity=Severity.CRITICAL)

    def serious(self) -> Self:
        return self.filter(severity__in=SERIOUS)

    def due_by(self, day: date) -> Self:
        """The open ones whose `work_due_on` is that day or before."""
        return self.open().alias(work_on=WORK_DUE_ON).filter(work_on__lte=day)

    def overdue(self, day: date | None = None) -> Self:
        """As `Finding.is_late_on`."""
        past = self.due_by((day or timezone.localdate()) - timedelta(days=1))
        return past.filter(Q(due_on__isnull=False) | Q(tank__status=Status.IN_SERVICE))

    def possible_leaks(self) -> Self:
        return self.filter(Q(checklist_item__in=LEAK_CHECKS) | Q(severity=Severity.CRITICAL))

    def most_urgent_first(self) -> Self:
        closed_last = F("closed_on").desc(nulls_first=True)
        return self.order_by(closed_last, SEVERITY_RANK, WORK_DUE_ON, "id")


class Finding(HoldsMessages, Record):
    """Something wrong with a tank. It outlives the withdrawal of the inspection that saw it.

    Only one that was imported, and on which nobody has worked, goes with its inspection.
    """

    mixed_fields = ("location", "description")
    site_path = "tank__site"
    attached_by = Role.OPERATOR

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="findings")
    inspection = models.ForeignKey(
        Inspection,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="findings",
        verbose_name=_("inspection"),
    )
    checklist_item = models.CharField(max_length=40, blank=True, editable=False)
    found_on = past_date(pgettext_lazy("date", "found"), default=timezone.localdate)
    severity = choice(
        _("severity"),
        Severity,
        help_text=_(
            "Critical: the tank is not fit for service. High: threatens containment or safety. "
            "Medium: will, if left. Low: upkeep."
        ),
    )
    location = models.CharField(_("location"), max_length=200)
    description = models.TextField(_("description"), max_length=5000)
    floor_leak = models.BooleanField(
        _("floor leak"),
        null=True,
        blank=True,
        help_text=_(
            "A hole in the floor, or product coming through it, makes the internal inspection due "
            "on the day found. Left unanswered, a critical finding is judged by its description."
        ),
    )
    proposed_repair = models.TextField(_("proposed repair"), max_length=5000, blank=True)
    due_on = models.DateField(_("repair due"), null=True, blank=True)
    closed_on = optional_past_date(_("closed"))
    closure_note = models.TextField(_("what was done"), max_length=2000, blank=True)
    closure_evidence = models.CharField(
        _("evidence"),
        max_length=300,
        blank=True,
        default="",
        help_text=_("The repair record, test or report that shows it, with its number."),
    )

    objects = FindingQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("finding")
        ordering = ["-found_on", "-id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(closed_on__isnull=True) | Q(closed_on__gte=F("found_on")),
                name="finding_closed_after_found",
            )
        ]

    def __str__(self) -> str:
        in_line = " ".join(self.description.split())
        return shortened(
            joined(
                (self.location, self.description if in_line == self.description else in_line), ": "
            ),
            100,
        )

    def get_absolute_url(self) -> str:
        return reverse("finding", args=[self.pk])

    @property
    def assessed_through(self) -> str:  # type: ignore[override]
        """Only a possible leak bears on an assessment."""
        may_be_leak = self.checklist_item in LEAK_CHECKS or self.severity == Severity.CRITICAL
        return "findings" if may_be_leak else ""

    @property
    def is_open(self) -> bool:
        return self.closed_on is None

    def is_late_on(self, day: date, tank: Tank | None = None) -> bool:
        """A date that nobody set counts only in service. `tank` is the tank as of that day."""
        if not self.is_open or day <= self.work_due_on:
            return False
        return self.due_on is not None or (tank or self.tank).status == Status.IN_SERVICE

    @property
    def is_overdue(self) -> bool:
        return self.is_late_on(timezone.localdate())

    @property
    def is_serious(self) -> bool:
        return self.severity in SERIOUS

    @property
    def work_due_on(self) -> date:
        """The repair date that was set, or else the one that its severity allows."""
        return self.due_on or self.found_on + timedelta(days=DAYS_ALLOWED[self.severity])

    @property
    def reads_as_floor_leak(self) -> bool:
        """Whether it may be one, though nobody has answered that."""
        if self.floor_leak is not None:
            return False
        return self.checklist_item == "leaks" or tells_of_floor_leak(
            self.location, self.description
        )

    @property
    def is_floor_leak(self) -> bool:
        is_critical = self.severity == Severity.CRITICAL
        return bool(self.floor_leak) or (is_critical and self.reads_as_floor_leak)

    @property
    def lacks_evidence(self) -> bool:
        """A critical finding that was closed on a note alone, as the API allows."""
        return self.severity == Severity.CRITICAL and not self.is_open and not self.closure_evidence

    @property
    def tone(self) -> str:
        tones = {"critical": "red", "high": "amber", "medium": "blue"}
        return tones.get(self.severity, "secondary")

    def clean(self) -> None:
        faults: dict[str, Any] = {}
        seen_in = self.inspection
        if seen_in and (seen_in.tank_id != self.tank_id or seen_in.state == Inspection.State.DRAFT):
            faults["inspection"] = _("This tank has no such inspection.")
        if self.found_on:
            if self.found_on < self.tank.built_on:
                faults["found_on"] = _("That is before the tank was built.")
            for name in ("due_on", "closed_on"):
                if (day := getattr(self, name)) and day < self.found_on:
                    faults[name] = _("That is before it was found (%s).") % localize(self.found_on)
        if self.floor_leak and self.severity != Severity.CRITICAL:
            faults["severity"] = _("A floor leak is critical.")
        if self.closed_on and not self.closure_note.strip():
            faults["closure_note"] = _("Say what was done, or why nothing is needed.")
        if faults:
            raise ValidationError(faults)
