from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.details import describe
from apps.core.views import form_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role
from apps.tanks.views.pages import find_tank, tank_context

from ..forms.findings import InServiceTestForm
from ..models.in_service import InServiceTest
from ..services.findings import save_in_service_test


def in_service_detail(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, InServiceTest, pk)
    facts = [(_("Result"), ["outcome", "tested_by", "notes"])]
    groups = describe(test, facts, test.tank.site.units)
    context = tank_context(test.tank, str(test), test=test, groups=groups)
    return render(request, "inspections/in_service_test.html", context)


def _form(request: HttpRequest, test: InServiceTest, title: str) -> HttpResponse:
    form = InServiceTestForm(*posted(request), instance=test)

    def save() -> str:
        file = form.cleaned_data["file"]
        return save_in_service_test(signed_in(request), test, file).get_absolute_url()

    context = tank_context(
        test.tank,
        title,
        intro=_("It is kept as evidence and extends no date. An indication raises a finding."),
        back_url=reverse("inspections", args=[test.tank_id]),
    )
    return form_page(request, form, save, context)


def in_service_add(request: HttpRequest, pk: int) -> HttpResponse:
    test = InServiceTest(tank=find_tank(request, pk, Role.INSPECTOR))
    return _form(request, test, _("Record an acoustic-emission or tracer-gas test"))


def in_service_edit(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, InServiceTest, pk, Role.ENGINEER)
    return _form(request, test, str(test))
