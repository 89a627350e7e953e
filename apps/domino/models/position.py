from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.fields import optional_measure
from apps.sites.models import Record

# Wide enough for a national grid.
MAX_COORDINATE_M = 1e7
POSITION = ("east_m", "north_m")


class Placed(Record):
    """A record with a place on the site's plan."""

    east_m = optional_measure(
        _("east"),
        -MAX_COORDINATE_M,
        MAX_COORDINATE_M,
        "m",
        help_text=_("Of its centre, from any origin that the whole site shares."),
    )
    north_m = optional_measure(_("north"), -MAX_COORDINATE_M, MAX_COORDINATE_M, "m")

    class Meta:
        abstract = True

    @property
    def position(self) -> tuple[float, float] | None:
        return None if self.east_m is None or self.north_m is None else (self.east_m, self.north_m)

    def lacking(self, names: tuple[str, ...], message: Any) -> dict[str, Any]:
        return {name: message for name in names if getattr(self, name) is None}

    def position_faults(self) -> dict[str, Any]:
        if self.east_m is None and self.north_m is None:
            return {}
        return self.lacking(POSITION, _("A position needs both east and north."))
