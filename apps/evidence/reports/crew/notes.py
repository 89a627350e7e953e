"""What the crew is told of a patch or a plate, in the floor plan and in the export alike."""

from django.utils.translation import gettext as _

from apps.analysis.engine.assess.repairs.schema import PatchPlate, PlateWork
from apps.core.messages import render


def patch_note(plate: PlateWork, patch: PatchPlate) -> str:
    if plate.zone == "critical_zone":
        return _("Tombstone shape, run to the shell.")
    if patch.at_edge:
        return _("At the floor's edge: size it on site. By the shell, it is tombstone-shaped.")
    if patch.covers_lap:
        return _("Covers a three-plate lap.")
    if patch.crosses_seam:
        return _("Crosses a seam.")
    return ""


def plate_note(plate: PlateWork, units: str) -> str:
    if plate.replace_because:
        return _("Replace the plate. %s.") % render(plate.replace_because, units)
    notes = [render(caution, units) for caution in plate.cautions]
    if plate.unplaced:
        notes.append(_("Indications to find and size on site: %d.") % len(plate.unplaced))
    return " ".join(notes)
