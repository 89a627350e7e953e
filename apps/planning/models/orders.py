"""Orders for repairs, and the files in which a maintenance system lists its orders."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.core.fields import choice
from apps.sites.models import Record, Site, StoredFile, User
from apps.tanks.models import Tank

from .limits import plausible_day
from .outages import WorkOrder


class RepairOrder(Record):
    """What a maintenance system reports for a finding or an outage job. It closes neither."""

    site_path = "tank__site"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="repair_orders")
    repair = models.CharField(
        _("repair"), max_length=40, unique=True, help_text="Its id in `due-repairs/`"
    )
    number = models.CharField(_("order number"), max_length=60)
    status = choice(_("status"), WorkOrder.Status, default=WorkOrder.Status.CREATED)
    planned_on = models.DateField(
        pgettext_lazy("date", "planned"), null=True, blank=True, validators=[plausible_day]
    )

    class Meta:
        verbose_name = _("repair order")
        ordering = ["-id"]

    def __str__(self) -> str:
        return _("Work order %(number)s") % {"number": self.number}


class OrderImport(Record):
    """A list of orders. It changes nothing until it is imported."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="order_imports")
    file = models.ForeignKey(StoredFile, models.PROTECT, editable=False, related_name="+")
    file_sha256 = models.CharField(max_length=64, editable=False)
    options = models.JSONField(_("options"), default=dict, blank=True)
    uploaded_by = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    uploaded_at = models.DateTimeField(_("uploaded"), editable=False)
    imported_at = models.DateTimeField(_("imported"), null=True, blank=True, editable=False)
    orders_saved = models.PositiveIntegerField(_("orders saved"), default=0, editable=False)

    class Meta:
        verbose_name = _("list of orders")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return reverse("order-import", args=[self.pk])
