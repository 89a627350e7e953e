from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from apps.core.views import form_page, posted
from apps.jobs.views import follow_url
from apps.sites.access import signed_in
from apps.sites.models import Role
from apps.tanks.views.pages import find_tank, tank_context

from ..forms import SurveyForm
from ..models import Inspection, InspectionKind
from ..services.surveys import queue_floor_survey


def survey_upload(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.INSPECTOR)
    inspection = Inspection(tank=tank, kind=InspectionKind.INTERNAL)
    form = SurveyForm(*posted(request), instance=inspection, units=tank.site.units)
    context = tank_context(
        tank,
        _("Upload a floor survey"),
        intro=_("A CSV or workbook with a column of plates and one of loss or of thickness."),
        submit_label=_("Import"),
        back_url=tank.get_absolute_url(),
    )

    def save() -> str:
        file = form.cleaned_data["file"]
        return follow_url(queue_floor_survey(signed_in(request), inspection, file))

    return form_page(request, form, save, context)
