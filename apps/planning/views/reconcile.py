"""The operator's own dates beside ours, and the form that corrects them."""

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.views import form_page, list_page, posted
from apps.inspections.models import InspectionKind, OwnDate
from apps.inspections.services.own_dates import remove_own_date, set_own_date
from apps.jobs.models import UNFINISHED
from apps.sites.access import find, has_role, signed_in
from apps.sites.log.write import locked
from apps.sites.models import Role, Site
from apps.tanks.models import Tank

from ..services.reconcile import reconciled
from ..tables.reconcile import ReconcileFilter, ReconcileTable


def reconcile(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    rows = reconciled(site)
    context = {
        "site": site,
        "title": _("Reconcile"),
        "has_own_dates": OwnDate.objects.filter(tank__in=site.tanks.all()).exists(),
        "counts": {
            show: ReconcileFilter({"show": show}, rows).qs.count() for show in ("earlier", "later")
        },
        "working": site.jobs.filter(state__in=UNFINISHED).first(),
        "empty_text": _("Add a tank, and its dates are listed here."),
    }
    return list_page(
        request,
        rows,
        ReconcileTable,
        ReconcileFilter,
        context,
        template="planning/reconcile.html",
        can_edit=has_role(request.user, site, Role.ENGINEER),
    )


class OwnDatesForm(PageForm):
    def prepare(self) -> None:
        for kind in InspectionKind:
            self.fields[kind.value] = forms.DateField(label=kind.label, required=False)


def own_dates(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find(request, Tank, pk, Role.ENGINEER)
    recorded = {own.kind: own for own in tank.own_dates.all()}
    initial = {kind: own.due_on for kind, own in recorded.items()}
    form = OwnDatesForm(*posted(request), initial=initial)

    def save() -> None:
        with locked(tank.site):
            for kind in form.changed_data:
                try:
                    if day := form.cleaned_data[kind]:
                        set_own_date(signed_in(request), tank, kind, day)
                    else:
                        remove_own_date(signed_in(request), recorded[kind])
                except ValidationError as refusal:
                    raise ValidationError({kind: refusal.messages}) from refusal

    intro = _(
        "When your own plan has each inspection next. A date is in force until the tank's first "
        "approval or its next such inspection, unless the measured date is earlier."
    )
    if tank.approvals.approved().exists():
        intro = _("This tank has been approved, so its own dates are only compared with ours.")
    context = {
        "site": tank.site,
        "title": _("Own due dates of %(tank)s") % {"tank": tank},
        "intro": intro,
        "back_url": reverse("reconcile", args=[tank.site_id]),
    }
    return form_page(request, form, save, context)
