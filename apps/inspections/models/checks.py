"""Nozzles, the floating roof, the shell's shape and its pits: their readings and their limits."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.assess.other_checks.terms import THICKNESS_KINDS
from apps.analysis.engine.messages import joined, message
from apps.core.fields import Between, choice, measure, optional_measure, optional_past_date
from apps.sites.models import Record
from apps.tanks.models import Tank

from ..readers.limits import MAX_COURSES, MAX_DEVIATION_MM, MAX_WALL_MM
from ..readers.words.parts import part_key
from .inspection import Inspection, InspectionKind

MAX_OPENING_MM = 2000
MOST_OF_NOMINAL = 2


class PartKind(models.TextChoices):
    NOZZLE = "nozzle", _("Nozzle")
    MANWAY = "manway", _("Manway")
    SUMP = "sump", _("Sump")
    DECK = "deck", _("Floating-roof deck")
    PONTOON = "pontoon", _("Pontoon")
    ROOF_PIT = "roof_pit", _("Floating-roof pit")
    SEAL_GAP = "seal_gap", _("Rim seal gap")
    SHELL_PITS = "shell_pits", _("Scattered shell pits")
    PLUMBNESS = "plumbness", _("Plumbness")
    ROUNDNESS = "roundness", _("Roundness at the base")
    UPPER_ROUNDNESS = "upper_roundness", _("Roundness higher up")
    PEAKING = "peaking", _("Peaking")
    BANDING = "banding", _("Banding")


OPENINGS = (PartKind.NOZZLE, PartKind.MANWAY)
PartIdentity = tuple[str, str, int]


class OfPart(Record):
    """Names a part. Records that name it alike are of the same one."""

    kind = choice(_("what"), PartKind)
    name = models.CharField(
        _("name"),
        max_length=100,
        blank=True,
        help_text=_("Such as N1. Empty for the shell's own shape, or for the only deck or seal."),
    )
    course = models.PositiveSmallIntegerField(
        _("shell course"),
        null=True,
        blank=True,
        validators=[Between(1, MAX_COURSES)],
        help_text=_("Of pits, or of a nozzle."),
    )
    nominal_mm = optional_measure(_("nominal thickness"), 0.5, MAX_WALL_MM, "mm")

    class Meta:
        abstract = True

    @property
    def label(self) -> str:
        return joined(filter(None, (self.get_kind_display(), self.name.strip())), " ")

    @property
    def identity(self) -> PartIdentity:
        """One report's manway is another's nozzle, and pits are told apart by their course."""
        kind = PartKind.NOZZLE if self.kind in OPENINGS else self.kind
        course = self.course if kind == PartKind.SHELL_PITS else None
        return str(kind), part_key(self.name), course or 0

    def part_faults(self) -> dict[str, Any]:
        self.name = " ".join(self.name.split())
        faults = {}
        if self.kind == PartKind.SHELL_PITS and not self.course:
            faults["course"] = _("Say on which shell course the pits are.")
        if self.nominal_mm and self.kind and self.kind not in THICKNESS_KINDS:
            faults["nominal_mm"] = _("A deviation has no nominal thickness.")
        return faults


class CheckReading(OfPart):
    """It is never changed. An engineer may exclude it, and it goes with its inspection."""

    site_path = "inspection__tank__site"
    assessed_through = "inspections__check_readings"
    shown = ~models.Q(inspection__state="draft")

    inspection = models.ForeignKey(
        Inspection, models.PROTECT, related_name="check_readings", verbose_name=_("inspection")
    )
    location = models.CharField(_("location"), max_length=100, blank=True)
    value_mm = measure(
        _("thickness or deviation"),
        -MAX_DEVIATION_MM,
        MAX_DEVIATION_MM,
        "mm",
        help_text=_("The thickness that is left, with 0 for a hole; or how far the shape is off."),
    )
    pit_length_mm = optional_measure(
        _("sum of pit sizes"),
        0,
        204,
        "mm",
        help_text=_("Of shell pits: along the worst 8 in (203 mm) of any vertical line."),
    )
    exclusion_reason = models.CharField(
        _("reason for exclusion"),
        max_length=500,
        blank=True,
        help_text=_("With a reason it stays on record, but no longer counts."),
    )
    source_row = models.PositiveIntegerField(_("row in the file"), null=True, editable=False)

    class Meta:
        verbose_name = _("reading for the other checks")
        ordering = ["id"]

    def __str__(self) -> str:
        return _("Reading on %(place)s") % {
            "place": joined(filter(None, (self.label, self.location)), " ")
        }

    @property
    def owning_tank_id(self) -> int:
        return self.inspection.tank_id

    def clean(self) -> None:
        faults = self.part_faults()
        if self.kind in THICKNESS_KINDS and self.value_mm is not None:
            most_mm = min(MOST_OF_NOMINAL * (self.nominal_mm or MAX_WALL_MM), MAX_WALL_MM)
            if not 0 <= self.value_mm <= most_mm:
                faults["value_mm"] = message(
                    "check.impossible_thickness",
                    "This thickness must lie between 0 and {most_mm:.1f mm}.",
                    most_mm=most_mm,
                )
        if self.pit_length_mm is not None and self.kind != PartKind.SHELL_PITS:
            faults["pit_length_mm"] = _("Only shell pits have this.")
        if self.inspection_id and self.inspection.kind == InspectionKind.ROUTINE:
            faults["inspection"] = _("A routine round takes no readings.")
        if faults:
            raise ValidationError(faults)


def _of_opening(label: Any, **options: Any) -> Any:
    return optional_measure(label, 0, MAX_OPENING_MM, "mm", **options)


class PartDesign(OfPart):
    """What an engineer knows of a part beyond its readings: the owner's limit, and its design."""

    site_path = "tank__site"
    assessed_through = "part_designs"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="part_designs")
    in_service_on = optional_past_date(
        _("in service since"), help_text=_("Empty: since it was built.")
    )
    limit_mm = optional_measure(
        _("owner's limit"),
        0.1,
        MAX_DEVIATION_MM,
        "mm",
        help_text=_("The required thickness, or the greatest deviation that is accepted."),
    )
    limit_source = models.CharField(
        _("source of that limit"),
        max_length=200,
        blank=True,
        help_text=_("The company's standard, or the engineer's assessment."),
    )
    hole_mm = optional_measure(_("diameter of the hole in the shell"), 1, MAX_OPENING_MM, "mm")
    outside_projection_mm = _of_opening(_("projection outside"))
    inside_projection_mm = _of_opening(_("projection inside"))
    pad_mm = optional_measure(
        _("thickness of the pad"), 0, MAX_WALL_MM, "mm", help_text=_("0 if it has none.")
    )
    pad_hole_mm = _of_opening(_("diameter of the hole in the pad"))
    pad_reach_mm = _of_opening(
        _("reach of the pad"), help_text=_("From the centre, up or down, whichever is less.")
    )

    class Meta:
        verbose_name = _("limit or design of a part")
        ordering = ["kind", "name", "id"]

    def __str__(self) -> str:
        return self.label

    def _opening_faults(self) -> dict[str, Any]:
        """Area replacement can reject a tank, so none of its dimensions is assumed."""
        given = (self.hole_mm, self.outside_projection_mm, self.pad_mm, self.pad_reach_mm)
        if all(value is None for value in given):
            return {}
        if self.kind not in OPENINGS:
            return {"hole_mm": _("Only a nozzle or a manway has an opening in the shell.")}
        needed = ["course", "hole_mm", "outside_projection_mm", "pad_mm"]
        if self.pad_mm:
            needed += ["pad_hole_mm", "pad_reach_mm"]
        text = _("Area replacement needs this.")
        return {name: text for name in needed if getattr(self, name) is None}

    def clean(self) -> None:
        faults = self.part_faults() | self._opening_faults()
        if self.limit_mm and not self.limit_source.strip():
            faults["limit_source"] = _("Say what this limit rests on.")
        if self.limit_mm and self.kind == PartKind.SHELL_PITS:
            faults["limit_mm"] = _("Pits are held to the required thickness of their course.")
        if self.tank_id:
            if self.in_service_on and self.in_service_on < self.tank.built_on:
                faults["in_service_on"] = _("That is before the tank was built.")
            others = self.tank.part_designs.exclude(pk=self.pk)
            if any(other.identity == self.identity for other in others):
                faults["name"] = _("This part already has its record. Edit that one.")
        if faults:
            raise ValidationError(faults)
