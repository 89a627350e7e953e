"""Takes a tank out of service, and enters its costs, tests and exemption."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.views import form_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role
from apps.tanks.models import Tank

from ...models import Opening, OutageTest
from ...services.hand_back import records, states
from ...services.outages import next_outage
from .forms import ExemptionForm, OpeningForm, OutageTestForm, TakeOutForm


def form_context(opening: Opening, title: str, **more: Any) -> dict[str, Any]:
    back_url = opening.get_absolute_url()
    return {"site": opening.tank.site, "title": title, "back_url": back_url, **more}


def take_out(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find(request, Tank, pk, Role.ENGINEER)
    form = TakeOutForm(*posted(request), initial={"opened_on": states.likely_first_day(tank)})
    context = {
        "site": tank.site,
        "title": _("Take %(tank)s out of service") % {"tank": tank},
        "intro": _("Inspections and repairs from this day on belong to this outage."),
        "submit_label": _("Begin the outage"),
        "back_url": next_outage(tank).get_absolute_url(),
    }

    def save() -> str:
        day = form.cleaned_data["opened_on"]
        return records.take_out_of_service(signed_in(request), tank, day).get_absolute_url()

    return form_page(request, form, save, context)


def opening_edit(request: HttpRequest, pk: int) -> HttpResponse:
    opening = find(request, Opening, pk, Role.ENGINEER)
    context = form_context(opening, _("Days and cost of %(outage)s") % {"outage": opening.outage})
    form = OpeningForm(*posted(request), instance=opening)
    return form_page(
        request, form, lambda: records.save_opening(signed_in(request), opening), context
    )


def exemption(request: HttpRequest, pk: int) -> HttpResponse:
    opening = find(request, Opening, pk, Role.ENGINEER)
    initial = {"exemption": opening.exemption, "exemption_reason": opening.exemption_reason}
    form = ExemptionForm(*posted(request), initial=initial)
    context = form_context(
        opening,
        _("Exempt %(tank)s from its hydrotest") % {"tank": opening.tank},
        intro=_(
            "API 653 (12.3, 2003 edition) asks for the written agreement of a tank engineer and "
            "of the owner. Saving this gives yours, for the major work recorded so far. The "
            "manager gives the owner's by signing the return. Check the conditions against your "
            "edition."
        ),
    )

    def save() -> None:
        grounds, reason = form.cleaned_data["exemption"], form.cleaned_data["exemption_reason"]
        records.exempt_from_hydrotest(signed_in(request), opening, grounds, reason)

    return form_page(request, form, save, context)


def test_add(request: HttpRequest, pk: int) -> HttpResponse:
    opening = find(request, Opening, pk, Role.INSPECTOR)
    test = OutageTest(opening=opening)
    form = OutageTestForm(
        *posted(request),
        instance=test,
        initial={"method": request.GET.get("method", "")},
        units=opening.tank.site.units,
    )
    context = form_context(opening, _("Record a test of %(tank)s") % {"tank": opening.tank})
    return form_page(
        request,
        form,
        lambda: records.save_test(signed_in(request), test, form.cleaned_data["file"]),
        context,
        template="planning/hand_back/test_form.html",
    )


def test_remove(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, OutageTest, pk, Role.ENGINEER)
    context = form_context(
        test.opening,
        _("Remove %(test)s") % {"test": test},
        intro=_("This undoes a test that was recorded by mistake. The change log keeps it."),
        submit_label=_("Remove"),
    )
    form = PageForm(*posted(request))
    return form_page(request, form, lambda: records.remove_test(signed_in(request), test), context)
