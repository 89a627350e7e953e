"""The dashboard, the budget and the report of all of a user's sites."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from apps.core.exports import CONTENT_TYPES, download, export_response
from apps.core.forms import style_fields
from apps.core.languages.middleware import report_language
from apps.core.languages.reader import reading
from apps.sites.filters import SiteFilter
from apps.sites.models import Site

from .. import wording
from ..charts import spend_by_year
from ..services.budget import JointBudget, joint_budgets, site_budgets
from ..services.summary import sites_of, summaries_of, total_of, unfit_tanks
from ..tables import budget as lines
from ..tables.summary import SummaryTable

UNFIT_TANKS_SHOWN = 10


def _asked_sites(request: HttpRequest) -> tuple[list[Site], Any]:
    """With the form that searched for them."""
    filters = SiteFilter(request.GET, sites_of(request.user))
    style_fields(filters.form)
    return list(filters.qs), filters.form


def _years_ahead(budget: JointBudget) -> dict[str, Any]:
    this_year = timezone.localdate().year
    years = [(year, budget.spend_in(year)) for year in (this_year, this_year + 1)]
    return {"budget": budget, "years": years}


def dashboard(request: HttpRequest) -> HttpResponse:
    sites, filters = _asked_sites(request)
    summaries, title = summaries_of(sites), _("All my sites")
    table = SummaryTable(summaries)
    RequestConfig(request, paginate=False).configure(table)
    if (extension := request.GET.get("export")) in CONTENT_TYPES:
        return export_response(table.as_values(), title, extension)
    context = {
        "title": title,
        "filters": filters,
        "table": table,
        "sites": sites,
        "total": total_of(summaries),
        "caveats": wording.count_caveats(summaries),
        "unfit": list(unfit_tanks(sites)[:UNFIT_TANKS_SHOWN]),
        "budgets": list(map(_years_ahead, joint_budgets([each.plan for each in summaries]))),
    }
    return render(request, "company/dashboard.html", context)


def _shown(budget: JointBudget) -> dict[str, Any]:
    return {
        "budget": budget,
        "chart": spend_by_year(budget.currency, budget.years),
        "sites": [
            (site, wording.programme_marks(site), lines.site_line(site, budget))
            for site in budget.sites
        ],
        "total": lines.total_line(budget),
        "doubts": [*lines.lines_of(budget, lines.DOUBTS), lines.coverage_line(budget)],
        "kinds": lines.lines_of(budget, lines.KINDS),
    }


def budget(request: HttpRequest) -> HttpResponse:
    sites, filters = _asked_sites(request)
    budgets, title = joint_budgets(site_budgets(sites)), _("Budget of all my sites")
    if (extension := request.GET.get("export")) in CONTENT_TYPES:
        return export_response(lines.exported_rows(budgets), title, extension)
    context = {
        "title": title,
        "filters": filters,
        "caveats": wording.budget_caveats(budgets),
        "currencies": list(map(_shown, budgets)),
    }
    return render(request, "company/budget.html", context)


def report(request: HttpRequest) -> HttpResponse:
    # Imported late: matplotlib adds half a second to every start.
    from ..report.management import management_report

    with reading(report_language(request)):
        pdf = management_report(list(sites_of(request.user)), request.user).pdf()
    return download(pdf, f"all-sites-{timezone.localdate()}.pdf", "application/pdf")
