"""A contractor's files on their way to becoming one inspection of each tank that they cover."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.core.messages import HoldsMessages
from apps.jobs.models import Job
from apps.sites.models import Site, SiteOwned, StoredFile, User
from apps.tanks.models import Tank

from ..readers import ReadOptions
from .sources import TableKind


class Delivery(SiteOwned):
    """What was delivered, and what a person has said of it. Its inspections enter the log."""

    shown = models.Q(tank__removed_at=None)

    site = models.ForeignKey(Site, models.PROTECT, related_name="deliveries")
    tank = models.ForeignKey(
        Tank,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="deliveries",
        help_text="Without one, tanks are matched by the tags in the files",
    )
    tank_matches = models.JSONField(
        default=dict, blank=True, help_text="By a file's tag: a tank's id, or null to leave it out"
    )
    details = models.JSONField(default=dict, blank=True, help_text="Fields of the inspection")
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    imported_at = models.DateTimeField(null=True, blank=True)
    inspection_ids = models.JSONField(default=list, blank=True)

    class Meta:
        verbose_name = _("delivery")
        verbose_name_plural = _("deliveries")
        ordering = ["-id"]

    def __str__(self) -> str:
        names = [each.file.name for each in self.files.all()]
        if len(names) > 2:
            return _("%(name)s and %(count)d more") % {"name": names[0], "count": len(names) - 1}
        return ", ".join(names)

    def get_absolute_url(self) -> str:
        return reverse("delivery", args=[self.pk])

    @property
    def is_running(self) -> bool:
        return self.job is not None and not self.job.finished


class DeliveryFile(HoldsMessages, SiteOwned):
    site_path = "delivery__site"
    shown = models.Q(delivery__tank__removed_at=None)
    message_fields = ("warnings",)
    converts_released_text = False

    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="files")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    page_count = models.PositiveIntegerField(default=0, help_text="Of a PDF with text")
    is_scan = models.BooleanField(default=False, help_text="A PDF without text")
    warnings = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file.name


class DeliveryTable(HoldsMessages, SiteOwned):
    """One table of a delivered file, as it was found and as a person wants it read."""

    site_path = "delivery__site"
    shown = models.Q(delivery__tank__removed_at=None)
    message_fields = ("left_out",)
    converts_released_text = False

    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="tables")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    title = models.CharField(max_length=200, blank=True)
    kind = choice(_("import as"), TableKind, blank=True, help_text="Empty leaves it out")
    left_out = models.TextField(blank=True, help_text="Why it was not proposed for import")
    confirmed = models.BooleanField(default=False, help_text="A person has checked it")
    read_options = models.JSONField(default=dict, blank=True)
    severities = models.JSONField(default=dict, blank=True, help_text="Of findings, by row")

    found_options = models.JSONField(default=dict, blank=True)
    found_tag = models.TextField(blank=True)
    found_on = models.DateField(null=True, blank=True)
    cells = models.JSONField(default=list, blank=True, help_text="Before any correction")
    first_row = models.PositiveIntegerField(default=1, help_text="The number of the first of them")
    header_row = models.PositiveIntegerField(null=True, blank=True)
    row_pages = models.JSONField(default=list, blank=True, help_text="The page of each row")
    boxes = models.JSONField(default=list, blank=True, help_text="As the option `regions`")
    doubts = models.JSONField(default=list, blank=True, help_text="Cells that need a correction")

    class Meta:
        verbose_name = _("table")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title or self.file.name

    def get_absolute_url(self) -> str:
        return reverse("delivery-table", args=[self.pk])

    @property
    def options(self) -> ReadOptions:
        return ReadOptions.model_validate(self.read_options)

    @property
    def pages(self) -> list[int]:
        return sorted({box["page"] for box in self.boxes})

    @property
    def needs_confirming(self) -> bool:
        """A PDF's cells are pieced together from words, and a severity is a judgement."""
        is_doubtful = bool(self.boxes) or self.kind == TableKind.FINDINGS
        return bool(self.kind) and is_doubtful and not self.confirmed

    def found_text(self, row: int, column: int) -> str | None:
        """None for a row beyond those that are kept."""
        if not 0 <= row - self.first_row < len(self.cells):
            return None
        cells = self.cells[row - self.first_row]
        return cells[column - 1] if column <= len(cells) else ""
