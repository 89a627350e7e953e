from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.core.languages.formats import localize
from apps.core.views import form_page, posted
from apps.inspections.models import InspectionKind
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Product, Tank

from ..forms import LimitsForm, ProductLimitForm, TankPlanForm, YearBudgetForm
from ..services.programmes import records as programmes
from .programme import plan_again


def limits(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    record = programmes.limits_of(site)
    form = LimitsForm(*posted(request), instance=record)

    def save() -> str:
        programmes.save_limit(signed_in(request), record)
        return plan_again(request, site)

    context = {
        "site": site,
        "title": _("Programme limits"),
        "submit_label": _("Save and plan"),
        "actions": [(_("Cost table"), reverse("cost-table", args=[pk]))],
        "back_url": reverse("programme", args=[pk]),
        "products": site.products.select_related("programme_limit"),
        "budgets": site.year_budgets.all(),
    }
    return form_page(request, form, save, context, template="planning/limits.html")


def product_limit(request: HttpRequest, pk: int) -> HttpResponse:
    product = find(request, Product, pk, Role.ENGINEER)
    record = programmes.limit_of_product(product)
    form = ProductLimitForm(*posted(request), instance=record, units=product.site.units)
    context = {
        "site": product.site,
        "title": str(record),
        "back_url": reverse("programme-limits", args=[product.site_id]),
    }
    return form_page(
        request, form, lambda: programmes.save_limit(signed_in(request), record), context
    )


def year_budget(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    form = YearBudgetForm(*posted(request), initial=request.GET.dict())
    context = {
        "site": site,
        "title": _("Budget of one year"),
        "intro": _("In %(currency)s. For the present year, enter what is left to spend.")
        % {"currency": site.policy.currency},
        "back_url": reverse("programme-limits", args=[pk]),
    }
    return form_page(
        request,
        form,
        lambda: programmes.set_year_budget(signed_in(request), site, **form.cleaned_data),
        context,
    )


def tank_plan(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find(request, Tank, pk, Role.ENGINEER)
    record = programmes.plan_of(tank)
    form = TankPlanForm(*posted(request), instance=record)

    def save() -> str:
        programmes.save_tank_plan(signed_in(request), record)
        return plan_again(request, tank.site)

    intro = _("A new draft is planned around the pin, and shows its effect. No due date moves.")
    if due := tank.due_dates.in_force().filter(kind=InspectionKind.INTERNAL).first():
        when = _("It is due on %(day)s.")
        if due.awaiting_data:
            when = _("It needs data, and is planned on its measured date, %(day)s.")
        intro = joined((when % {"day": localize(due.plan_by)}, intro), " ")
    context = {
        "site": tank.site,
        "title": _("Move or pin the outage of %(tank)s") % {"tank": tank},
        "intro": intro,
        "submit_label": _("Save and plan"),
        "back_url": reverse("programme", args=[tank.site_id]),
    }
    return form_page(request, form, save, context)
