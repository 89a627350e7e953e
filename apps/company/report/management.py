"""Two pages for management, however many sites."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.analysis.services.assessments import library_versions
from apps.core.languages.formats import localize
from apps.core.units import UnitSystem
from apps.evidence.reports.document import Report
from apps.sites.models import Site

from ..services.budget import joint_budgets
from ..services.summary import summaries_of, total_of
from .spending import add_spending
from .standing import add_pressing_work, add_standing

# Up to this many, each site has a line of the budget as well.
FEW_SITES = 12


def management_report(sites: Sequence[Site], reader: Any) -> Report:
    summaries, today = summaries_of(sites), timezone.localdate()
    footer = _("Made on %(day)s by tankrbi %(version)s.") % {
        "day": localize(today),
        "version": library_versions()["tankrbi"],
    }
    if total_of(summaries).simulated:
        footer += " " + _("It holds simulated data.")
    all_us = bool(sites) and all(site.units == UnitSystem.US for site in sites)
    title = _("Tank integrity and budget")
    report = Report(title, str(reader), footer, UnitSystem.US if all_us else UnitSystem.METRIC)
    scope = ngettext(
        "The %(count)d site of which %(reader)s is a member.",
        "The %(count)d sites of which %(reader)s is a member.",
        len(sites),
    )
    few = len(sites) <= FEW_SITES
    with report.one_page():
        kicker = _("For management, as of %(day)s") % {"day": localize(today)}
        report.title(kicker, title, scope % {"count": len(sites), "reader": reader})
        add_standing(report, summaries)
        if few:
            add_pressing_work(report, sites)
    with report.one_page():
        add_spending(report, joint_budgets([each.plan for each in summaries]), by_site=few)
        if not few:
            add_pressing_work(report, sites)
    return report
