"""Shell and roof readings that are entered together."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.core.languages.formats import localize
from apps.sites.log.write import locked
from apps.sites.models import User

from ..models import Inspection, ThicknessReading
from .inspections import add_readings, save_inspection


def record_wall_readings(
    actor: User, inspection: Inspection, readings: Sequence[ThicknessReading]
) -> Inspection:
    """Saves the readings, and the inspection if it is new; or else nothing."""
    if not readings:
        raise ValidationError(_("Enter at least one reading."))
    if day := inspection.inspected_on:
        in_service = set(inspection.tank.components.in_service(day))
        for part in (each.component for each in readings if each.component not in in_service):
            message = _("%(component)s was not in service on %(day)s.")
            raise ValidationError(message % {"component": part, "day": localize(day)})
    for reading in readings:
        part = reading.component
        if part.height_m and (reading.above_course_bottom_m or 0) > part.height_m:
            message = _("%(component)s is only %(height).2f m high, so no area lies above that.")
            raise ValidationError(message % {"component": part, "height": part.height_m})
    with locked(inspection.tank.site):
        if not inspection.pk:
            save_inspection(actor, inspection)
        add_readings(actor, inspection, readings)
    return inspection
