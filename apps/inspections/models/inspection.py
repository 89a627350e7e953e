from collections.abc import Iterable
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.fields import Between, choice, optional_measure, past_date
from apps.core.languages.formats import localize
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Role, SiteQuerySet, StoredFile
from apps.sites.typed_names import FILE_NAMES, typed_names
from apps.tanks.models import Component, Tank
from apps.tanks.models.component import MAX_PLATES

LIKE_CENTRE = _("If empty, that of the centre plates is used.")


class InspectionKind(models.TextChoices):
    INTERNAL = "internal", _("Internal")
    EXTERNAL_THICKNESS = "external_thickness", _("External thickness")
    EXTERNAL_VISUAL = "external_visual", _("External visual")
    ROUTINE = "routine", _("Routine")


class Grade(models.TextChoices):
    A = "A", _("A: highly effective")
    B = "B", _("B: usually effective")
    C = "C", _("C: fairly effective")
    D = "D", _("D: poorly effective")
    E = "E", _("E: ineffective")


def _plate_count(label: Any) -> "models.PositiveIntegerField[int | None, int | None]":
    """As told with a floor survey. The import gives it to a zone that has none."""
    return models.PositiveIntegerField(
        label,
        null=True,
        blank=True,
        validators=[Between(1, MAX_PLATES)],
        help_text=_("All of them, scanned or not."),
    )


class InspectionQuerySet(SiteQuerySet["Inspection"]):
    def published(self) -> Self:
        return self.filter(state=Inspection.State.PUBLISHED)

    def counted(self) -> Self:
        """Those that close a due item of their kind.

        An import without readings, such as a settlement survey, does so only with other work on
        record: typed readings, a checklist, or for a visual inspection a table of findings.
        """

        def has(relation: str, **which: Any) -> Exists:
            rows: Any = Inspection._meta.get_field(relation).related_model
            return Exists(rows._base_manager.filter(inspection=OuterRef("pk"), **which))

        return self.published().filter(
            Q(file=None)
            | Q(imported_readings__gt=0)
            | has("thickness_readings")
            | has("floor_readings")
            | has("checklist")
            | has("settlement", floor_examined=True)
            | (Q(kind=InspectionKind.EXTERNAL_VISUAL) & has("source_tables", kind="findings"))
        )


class Inspection(HoldsMessages, Record):
    """One inspection. Those of a kind on one day count as one.

    It has one file, unless it came as a delivery. Then `file` is that of its first table, and
    `source_tables` say how each was read.
    """

    mixed_fields = ("notes", "withdrawal_reason")

    class State(models.TextChoices):
        DRAFT = "draft", _("Being imported")
        PUBLISHED = "published", _("Recorded")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Technique(models.TextChoices):
        MFL_UT = "mfl_ut", _("Magnetic flux leakage, proved up by ultrasound")
        MFL = "mfl", _("Magnetic flux leakage alone")
        UT_SCAN = "ut_scan", _("Ultrasonic scan")
        UT_SPOT = "ut_spot", _("Ultrasonic spot readings")
        VISUAL = "visual", _("Visual, with pit gauge")
        OTHER = "other", _("Other")

    site_path = "tank__site"
    message_fields = ("import_warnings",)
    assessed_through = "inspections"
    attached_by = Role.INSPECTOR
    shown = ~Q(state="draft")

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="inspections")
    kind = choice(_("kind"), InspectionKind)
    inspected_on = past_date(_("inspected"))
    state = choice(_("state"), State, default=State.PUBLISHED, editable=False)
    withdrawal_reason = models.CharField(_("reason for withdrawal"), max_length=500, blank=True)

    effectiveness = choice(
        _("effectiveness"),
        Grade,
        blank=True,
        help_text=_(
            "Empty is taken as D, or as C for a survey that covers more than half of the plates."
        ),
    )
    shell_effectiveness = choice(
        _("effectiveness for the shell"), Grade, blank=True, help_text=_("Only if it differs.")
    )
    roof_effectiveness = choice(
        _("effectiveness for the roof"), Grade, blank=True, help_text=_("Only if it differs.")
    )
    assumed_effectiveness = choice(
        _("assumed effectiveness"), Grade, default=Grade.D, editable=False
    )
    inspector = models.CharField(_("inspector"), max_length=100, blank=True)
    technique = choice(_("technique"), Technique, blank=True)
    tool = models.CharField(_("tool"), max_length=100, blank=True)
    coverage_percent = optional_measure(_("coverage (%)"), 0, 100)
    sizing_sd_mm = optional_measure(_("sizing error, one standard deviation"), 0, 5, "mm")
    threshold_centre_mm = optional_measure(
        _("reporting threshold"), 0, 50, "mm", help_text=_("The smallest loss that was reported.")
    )
    threshold_annular_mm = optional_measure(
        _("threshold in the annular ring"), 0, 50, "mm", help_text=LIKE_CENTRE
    )
    threshold_critical_zone_mm = optional_measure(
        _("threshold in the critical zone"), 0, 50, "mm", help_text=LIKE_CENTRE
    )
    unlisted_plates_clean = models.BooleanField(
        _("plates without a row were scanned, and clean"),
        default=False,
        help_text=_("Otherwise they count as not scanned."),
    )
    centre_plate_count = _plate_count(_("number of centre plates"))
    annular_plate_count = _plate_count(_("number of annular plates"))
    notes = models.TextField(_("notes"), max_length=5000, blank=True)

    file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    file_sha256 = models.CharField(max_length=64, blank=True, editable=False)
    read_options = models.JSONField(default=dict, blank=True, editable=False)
    import_warnings = models.JSONField(default=list, blank=True, editable=False)
    imported_readings = models.PositiveIntegerField(_("readings"), default=0, editable=False)
    readings_sha256 = models.CharField(max_length=64, blank=True, editable=False)
    table_count = models.PositiveSmallIntegerField(
        default=0, editable=False, help_text="Of a delivery: its source tables"
    )

    # A register's history gave it, which a register's "last inspection" does not correct.
    from_history = models.BooleanField(default=False, editable=False)

    objects = InspectionQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("inspection")
        ordering = ["-inspected_on", "-id"]

    def __str__(self) -> str:
        names = {"kind": self.get_kind_display(), "day": localize(self.inspected_on)}
        return _("%(kind)s inspection of %(day)s") % names

    def typed_names(self) -> list[str]:
        return typed_names(FILE_NAMES, tanks=self.tank_id)

    def get_absolute_url(self) -> str:
        return reverse("inspection", args=[self.pk])

    @property
    def grade(self) -> str:
        return self.effectiveness or self.assumed_effectiveness

    def effectiveness_for(self, part: str) -> str:
        """As it was entered for "floor", "shell" or "roof"; empty if it was not."""
        own = {"shell": self.shell_effectiveness, "roof": self.roof_effectiveness}
        return own.get(part) or self.effectiveness

    def grade_for(self, part: str) -> str:
        """A floor scan's coverage says nothing of how well the walls were read."""
        assumed = Grade.D if part in ("shell", "roof") and self.table_count else self.grade
        return self.effectiveness_for(part) or assumed

    def wall_grades(self) -> list[str]:
        """Those that were entered apart, in words."""
        named = ((_("shell %s"), self.shell_effectiveness), (_("roof %s"), self.roof_effectiveness))
        return [text % grade for text, grade in named if grade]

    def file_hashes_for(self, part: str) -> list[str]:
        """Of the files from which that part's readings were taken."""
        if not self.table_count:
            return [self.file_sha256] if self.file_sha256 else []
        tables = (table for table in self.source_tables.all() if part in table.parts)
        return list(dict.fromkeys(table.file_sha256 for table in tables))

    @property
    def withdrawn(self) -> bool:
        return self.state == self.State.WITHDRAWN

    def threshold_mm(self, zone: str) -> float | None:
        own = getattr(self, f"threshold_{zone}_mm")
        return self.threshold_centre_mm if own is None else own

    def measured_components(self) -> models.QuerySet[Component]:
        if not self.pk:
            return Component.objects.none()
        return self.tank.components.filter(
            Q(pk__in=self.floor_readings.values("component"))
            | Q(pk__in=self.thickness_readings.values("component"))
        )

    def clean(self) -> None:
        is_dated = self.inspected_on and not self.withdrawn
        in_service = self.tank.components.in_service(self.inspected_on) if is_dated else ()
        self.clean_against(in_service, self.measured_components() if is_dated else ())

    def clean_against(self, serving: Iterable[Component], measured: Iterable[Component]) -> None:
        """`serving` are the tank's components that were in service on its day."""
        # The name is matched with certificates' holders.
        self.inspector = " ".join(self.inspector.split())
        if not self.inspected_on or self.withdrawn:
            return
        faults: dict[str, Any] = {}
        in_service = list(serving)
        if self.inspected_on < self.tank.built_on:
            faults["inspected_on"] = _(
                "The inspection date %(day)s is before the tank was built (%(built)s)."
            ) % {"day": localize(self.inspected_on), "built": localize(self.tank.built_on)}
        elif any(component not in in_service for component in measured):
            faults["inspected_on"] = _("What it measured was not in service on that day.")
        for zone in in_service:
            threshold_mm = self.threshold_mm(zone.kind) if zone.is_floor else None
            if threshold_mm and zone.nominal_mm and threshold_mm >= zone.nominal_mm:
                faults[f"threshold_{zone.kind}_mm"] = _(
                    "A threshold is a loss, and must be less than the plate's thickness."
                )
        if faults:
            raise ValidationError(faults)
