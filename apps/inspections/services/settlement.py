"""Settlement surveys, typed or imported."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, User

from ..models import Inspection
from ..models.settlement import SettlementSurvey


def _refuse_withdrawn(inspection: Inspection) -> None:
    """An import writes to a draft, which the check for typed readings would refuse."""
    if Inspection.objects.filter(pk=inspection.pk, state=Inspection.State.WITHDRAWN).exists():
        raise ValidationError(_("This inspection has been withdrawn."))


def save_settlement(actor: User, survey: SettlementSurvey) -> SettlementSurvey:
    """An inspector records a survey; only an engineer corrects one or gives its settled arc."""
    site = survey.owning_site
    require(actor, site, Role.ENGINEER if survey.pk or survey.settled_arc_m else Role.INSPECTOR)
    with locked(site):
        _refuse_withdrawn(survey.inspection)
        if not survey.pk and SettlementSurvey.objects.filter(inspection=survey.inspection).exists():
            raise ValidationError(_("This inspection already has a settlement survey."))
        return save_record(actor, survey)


def add_elevations(
    actor: User,
    inspection: Inspection,
    elevations_mm: Iterable[float],
    angles_deg: Iterable[float] = (),
) -> SettlementSurvey:
    """Records stations in order around the shell. Without angles they are evenly spaced."""
    survey = SettlementSurvey(
        inspection=inspection,
        elevations_mm=list(map(float, elevations_mm)),
        angles_deg=list(map(float, angles_deg)),
    )
    return save_settlement(actor, survey)


def remove_settlement(actor: User, survey: SettlementSurvey) -> None:
    """Undoes a survey that was entered by mistake; the change log keeps what it held."""
    require(actor, survey.owning_site, Role.ENGINEER)
    with locked(survey.owning_site):
        _refuse_withdrawn(survey.inspection)
        remove_record(actor, survey)
