"""A site's own checklists: items that it adds to the routine round, and its recurring checks."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from apps.analysis.engine.dates import add_months
from apps.core.fields import Between, choice, optional_measure
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Site
from apps.tanks.models import Tank

from .. import checklist_items as standard
from .findings import Severity
from .inspection import InspectionKind

LARGEST_VALUE = 1e9
YEARS_OF_FIRST_DUE = range(1950, 2201)


class ChecklistKind(models.TextChoices):
    ROUND = "round", _("Part of the routine round")
    RECURRING = "recurring", _("Recurring check")


class IntervalUnit(models.TextChoices):
    DAYS = "days", _("Days")
    WEEKS = "weeks", _("Weeks")
    MONTHS = "months", _("Months")


class TankGroup(models.TextChoices):
    ALL = "all", _("All tanks")
    FIXED_ROOF = "fixed_roof", _("Tanks with a fixed roof")
    FLOATING_ROOF = "floating_roof", _("Tanks with a floating roof")
    PROTECTED = "cathodic_protection", _("Tanks with cathodic protection")
    HEATED = "heated", _("Tanks with a steam coil")


IS_IN_GROUP: dict[str, standard.Applies] = {
    TankGroup.ALL: lambda _tank: True,
    TankGroup.FIXED_ROOF: standard.FIXED,
    TankGroup.FLOATING_ROOF: standard.FLOATING,
    TankGroup.PROTECTED: standard.ITEMS["cathodic"].applies,
    TankGroup.HEATED: standard.ITEMS["coil"].applies,
}
# No round goes without the look for leaks.
OPTIONAL_ITEMS = {
    key: item.place
    for key, item in standard.ITEMS.items()
    if InspectionKind.ROUTINE in item.kinds and key != "leaks"
}


class SiteChecklist(HoldsMessages, Record):
    mixed_fields = ("name",)

    site = models.ForeignKey(Site, models.PROTECT, related_name="checklists")
    name = models.CharField(_("name"), max_length=100)
    kind = choice(_("kind"), ChecklistKind)
    interval = models.PositiveSmallIntegerField(
        _("interval"), null=True, blank=True, validators=[Between(1, 1000)]
    )
    interval_unit = choice(_("unit of the interval"), IntervalUnit, default=IntervalUnit.MONTHS)
    first_due_on = models.DateField(
        _("first due"),
        null=True,
        blank=True,
        help_text=_("For tanks with no such check on record. Empty is one interval from today."),
    )
    applies_to = choice(_("applies to"), TankGroup, default=TankGroup.ALL)
    only_tanks = models.JSONField(_("only these tanks"), default=list, blank=True)
    left_out = models.JSONField(_("standard items to leave out"), default=list, blank=True)
    in_use = models.BooleanField(_("in use"), default=True)
    added_on = models.DateField(_("added"), default=timezone.localdate, editable=False)

    class Meta:
        verbose_name = _("site checklist")
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("site-checklist", args=[self.pk])

    @property
    def is_recurring(self) -> bool:
        return self.kind == ChecklistKind.RECURRING

    @property
    def how_often(self) -> str:
        if not self.interval:
            return str(_("With each routine round"))
        count = self.interval
        words: dict[str, str] = {
            IntervalUnit.DAYS: ngettext("Every %(count)d day", "Every %(count)d days", count),
            IntervalUnit.WEEKS: ngettext("Every %(count)d week", "Every %(count)d weeks", count),
            IntervalUnit.MONTHS: ngettext("Every %(count)d month", "Every %(count)d months", count),
        }
        return words[self.interval_unit] % {"count": count}

    def covers(self, tank: Tank) -> bool:
        is_chosen = not self.only_tanks or tank.id in self.only_tanks
        return is_chosen and IS_IN_GROUP[self.applies_to](tank)

    def one_interval_after(self, day: date) -> date:
        assert self.interval
        if self.interval_unit == IntervalUnit.MONTHS:
            return add_months(day, self.interval)
        days = 7 if self.interval_unit == IntervalUnit.WEEKS else 1
        return day + timedelta(days * self.interval)

    def clean(self) -> None:
        self.name = " ".join(self.name.split())
        faults: dict[str, Any] = {}
        others = SiteChecklist.objects.filter(site=self.site_id).exclude(pk=self.pk)
        if self.name.casefold() in {other.name.casefold() for other in others}:
            faults["name"] = _("This site has a checklist of that name.")
        if self.is_recurring and self.interval is None:
            faults["interval"] = _("Say how often it is due.")
        if not self.is_recurring and (self.interval or self.first_due_on):
            faults["interval"] = _("A part of the round is due with the round.")
        if self.first_due_on and self.first_due_on.year not in YEARS_OF_FIRST_DUE:
            faults["first_due_on"] = _("Check the year.")
        if self.is_recurring and self.left_out:
            faults["left_out"] = _("A recurring check has no standard items.")
        elif not set(self.left_out) <= OPTIONAL_ITEMS.keys():
            faults["left_out"] = _("The round has no such item that may be left out.")
        own = Tank.with_removed.filter(site=self.site_id).values_list("pk", flat=True)
        if self.only_tanks and not set(self.only_tanks) <= set(own):
            faults["only_tanks"] = _("This site has no such tank.")
        if faults:
            raise ValidationError(faults)


class ChecklistItem(HoldsMessages, Record):
    """It may change or go at any time: each round keeps the wording that it was answered under."""

    mixed_fields = ("place", "expected")
    site_path = "checklist__site"

    checklist = models.ForeignKey(SiteChecklist, models.PROTECT, related_name="items")
    place = models.CharField(_("what to check"), max_length=100)
    expected = models.CharField(_("satisfactory means"), max_length=200, blank=True)
    severity = choice(
        _("severity of a defect"),
        Severity,
        default=Severity.MEDIUM,
        help_text=_("Unless whoever finds it chooses another."),
    )
    unit = models.CharField(
        _("unit"),
        max_length=20,
        blank=True,
        help_text=_("With a unit, the item asks for a measured value. Units are never converted."),
    )
    low = optional_measure(_("lower limit"), -LARGEST_VALUE, LARGEST_VALUE)
    high = optional_measure(_("upper limit"), -LARGEST_VALUE, LARGEST_VALUE)

    class Meta:
        verbose_name = _("checklist item")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.place

    @property
    def key(self) -> str:
        """What answers and findings call it. No standard item's key starts so."""
        return f"own_{self.pk}"

    def clean(self) -> None:
        self.place, self.unit = " ".join(self.place.split()), self.unit.strip()
        faults: dict[str, Any] = {}
        others = ChecklistItem.objects.filter(checklist=self.checklist_id).exclude(pk=self.pk)
        if self.place.casefold() in {other.place.casefold() for other in others}:
            faults["place"] = _("This checklist has that item already.")
        if not self.unit and (self.low is not None or self.high is not None):
            faults["unit"] = _("Give the unit of the limits.")
        if self.low is not None and self.high is not None and self.low > self.high:
            faults["high"] = _("That is below the lower limit.")
        if faults:
            raise ValidationError(faults)
