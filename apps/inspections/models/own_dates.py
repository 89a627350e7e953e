from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.sites.models import Record
from apps.tanks.models import Tank

from .inspection import InspectionKind
from .uploads import Upload


class OwnDate(Record):
    """When the operator's own plan has a tank's next inspection of one kind."""

    site_path = "tank__site"
    assessed_through = "own_dates"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="own_dates")
    kind = choice(_("kind"), InspectionKind)
    due_on = models.DateField(_("due"))
    counted_from = models.DateField(
        _("counted from"),
        null=True,
        blank=True,
        editable=False,
        help_text=_("The last inspection of that kind on record then. A later one ends this date."),
    )
    # The register that gave it. Empty if it was typed or sent.
    upload = models.ForeignKey(
        Upload, models.PROTECT, null=True, blank=True, editable=False, related_name="own_dates"
    )

    class Meta:
        verbose_name = _("operator's own date")
        ordering = ["tank", "kind"]
        constraints = [models.UniqueConstraint(fields=["tank", "kind"], name="one_own_date")]

    def __str__(self) -> str:
        return _("Own due date: %s") % self.get_kind_display()

    def clean(self) -> None:
        if self.due_on and self.due_on < self.tank.built_on:
            raise ValidationError({"due_on": _("That is before the tank was built.")})
