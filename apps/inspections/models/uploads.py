from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from pydantic import ValidationError as OptionsError

from apps.analysis.engine.messages import joined
from apps.core.fields import choice
from apps.core.messages import HoldsMessages
from apps.jobs.models import Job
from apps.sites.models import Record, Role, Site, SiteOwned, StoredFile, User
from apps.sites.typed_names import FILE_NAMES, typed_names
from apps.tanks.models import Component, Tank

from ..readers import ReadOptions


class FileKind(models.TextChoices):
    FLOOR = "floor", _("Floor survey")
    THICKNESS = "thickness", _("Shell and roof readings")
    SETTLEMENT = "settlement", _("Settlement survey")
    CHECKS = "checks", _("Nozzles, floating roof, shape or pits")
    REPAIRS = "repairs", _("Repairs")
    LAYOUT = "layout", _("Plate layout")
    REGISTER = "register", _("Tank register")


# Each of these becomes an inspection. The others change a tank's own records.
SURVEY_KINDS = ("floor", "thickness", "settlement", "checks")


def role_to_import(kind: str) -> Role:
    return Role.INSPECTOR if kind in SURVEY_KINDS else Role.ENGINEER


class Upload(HoldsMessages, SiteOwned):
    """A file on its way in, with what a person said of it. It enters the log once imported."""

    message_fields = ("warnings",)
    shown = models.Q(tank__removed_at=None)

    site = models.ForeignKey(Site, models.PROTECT, related_name="uploads")
    kind = choice(_("the file holds"), FileKind)
    tank = models.ForeignKey(Tank, models.PROTECT, null=True, blank=True, related_name="uploads")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="uploads")
    file_sha256 = models.CharField(max_length=64)
    read_options = models.JSONField(default=dict, blank=True)
    product_matches = models.JSONField(default=dict, blank=True, help_text="By the file's code")
    entered = models.JSONField(default=dict, blank=True, help_text="The details form, as typed")
    warnings = models.JSONField(default=list, blank=True)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    imported_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = _("import")
        ordering = ["-id"]

    def __str__(self) -> str:
        return joined((self.get_kind_display(), self.file.name), ": ")

    def typed_names(self) -> list[str]:
        return typed_names(FILE_NAMES, pk=self.site_id)

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])

    @property
    def owning_tank_id(self) -> int | None:
        return self.tank_id

    @property
    def options(self) -> ReadOptions:
        own = {"tank": self.tank.tag} if self.tank else {}
        return ReadOptions.model_validate(own | self.read_options)

    @property
    def recorded_options(self) -> ReadOptions:
        """Of an import that is queued or done: with the reading rules of that time."""
        return ReadOptions.stored(self.options.stated() | self.read_options)

    @property
    def is_running(self) -> bool:
        return self.job is not None and not self.job.finished


class ColumnMap(Record):
    """How one contractor's files are read."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="column_maps")
    name = models.CharField(_("name"), max_length=100)
    kind = choice(_("kind of file"), FileKind)
    read_options = models.JSONField(default=dict, blank=True)

    class Meta:
        verbose_name = _("column map")
        ordering = ["name", "kind"]
        constraints = [
            models.UniqueConstraint(fields=["site", "kind", "name"], name="one_column_map_name")
        ]

    def __str__(self) -> str:
        return joined((self.name, " (", self.get_kind_display().lower(), ")"), "")

    def clean(self) -> None:
        try:
            ReadOptions.model_validate(self.read_options)
        except OptionsError as error:
            raise ValidationError({"read_options": error.errors()[0]["msg"]}) from None


class PlateLayout(Record):
    """Where the plates of a floor lie. It belongs to the centre plates, and goes when they do."""

    site_path = "floor__tank__site"

    floor = models.OneToOneField(Component, models.PROTECT, related_name="layout")
    plates = models.JSONField(help_text="Each with plate, zone, x_mm, y_mm, width_mm and length_mm")

    class Meta:
        verbose_name = _("plate layout")

    def __str__(self) -> str:
        return _("Plate layout of %s") % self.floor.tank

    @property
    def owning_tank_id(self) -> int:
        return self.floor.tank_id
