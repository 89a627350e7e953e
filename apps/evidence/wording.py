from django.utils.translation import gettext as _

from apps.core.units import unit_of
from apps.inspections.models import Exclusion


def reading_text(exclusion: Exclusion, units: str) -> str:
    """Where an excluded reading was, and what it said."""
    mm = unit_of("mm", units)
    if floor := exclusion.floor_reading:
        loss = _("nothing reported") if floor.loss_mm is None else mm.show(floor.loss_mm)
        return _("Plate %(plate)s, loss: %(loss)s") % {"plate": floor.plate, "loss": loss}
    spot = exclusion.thickness_reading
    assert spot is not None
    place = f"{spot.component} {spot.location}".strip()
    return _("%(place)s, thickness: %(value)s") % {
        "place": place,
        "value": mm.show(spot.thickness_mm),
    }
