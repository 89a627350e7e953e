"""A tank's or a site's latest results as of a day, as plain rows and charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.charts import Chart
from apps.core.languages.formats import localize
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from .. import charts, sections
from ..models import DominoAssessment, ExplosionSource, FragmentSource, Source
from ..plan import Spot, plan_chart
from ..sections import TextTable
from ..wording import MEANING, frequency, unexposed
from .standing import RESULT_TEXTS, has_source, is_stale, standing_tanks


@dataclass(frozen=True)
class Report:
    paragraphs: Sequence[str]
    tables: Sequence[TextTable] = ()
    charts: Sequence[Chart] = ()
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class TankResult:
    tank: Tank
    position: tuple[float, float] | None
    latest: DominoAssessment | None
    stale: bool


def results_as_of(site: Site, day: date | None = None) -> QuerySet[DominoAssessment]:
    """Each tank's last result on or before the day."""
    rows = DominoAssessment.objects.filter(tank__site=site)
    if day:
        rows = rows.filter(created_at__date__lte=day).exclude(tank__removed_at__date__lte=day)
    else:
        rows = rows.filter(tank__removed_at=None)
    latest = rows.order_by().values("tank").annotate(last=Max("id")).values("last")
    return DominoAssessment.objects.filter(pk__in=latest).order_by("tank__tag_key")


def _is_today(day: date | None) -> bool:
    return day is None or day >= timezone.localdate()


def sources_of(site: Site) -> list[Source]:
    return [*ExplosionSource.objects.filter(site=site), *FragmentSource.objects.filter(site=site)]


def spot_of(tank: Tank, per_year: float | None, stale: bool) -> Spot | None:
    position = tank.exposure.position if hasattr(tank, "exposure") else None
    return Spot(tank.pk, tank.tag, position, tank.diameter_m, per_year, stale) if position else None


def tank_report(tank: Tank, day: date | None = None) -> Report:
    row, units = results_as_of(tank.site, day).filter(tank=tank).first(), tank.site.units
    if row is None:
        return Report([_("Domino effects were not assessed.")])
    stale = _is_today(day) and tank.status != Status.RETIRED and is_stale(tank)
    if _is_today(day) and (why := unexposed(row, stale=stale, has_source=has_source(tank))):
        return Report([str(why.sentence)])
    paragraphs = [sections.headline(row)]
    if stale:
        paragraphs.append(_("Out of date: its records or the site's sources have changed since."))
    if row.lacks:
        return Report(paragraphs)
    stamp = _("%(row)s of %(day)s; seed %(seed)d; SHA-256 of its input %(hash)s.") % {
        "row": row,
        "day": localize(timezone.localdate(row.created_at)),
        "seed": row.seed,
        "hash": row.input_sha256,
    }
    tables = [sections.shells_table(row, units), sections.rules_table(row, units)]
    return Report(
        [*paragraphs, str(MEANING), stamp],
        [table for table in (*tables, *sections.scenario_tables(row)) if table.rows],
        [
            charts.fragility_chart(row.result, units),
            charts.pressure_duration_chart(row.result, units),
            *(charts.sobol_chart(s) for s in row.result.sensitivities if s.sobol.variance),
        ],
        sections.warnings(row, units),
    )


def site_report(site: Site, day: date | None = None) -> Report:
    """Positions are today's, so only a report of today has the plan."""
    today = _is_today(day)
    results = results_as_of(site, day).select_related("tank").defer(*RESULT_TEXTS)
    by_tank = {row.tank_id: row for row in results}
    tanks: Any = standing_tanks(site) if today else [row.tank for row in by_tank.values()]
    found = []
    for tank in tanks:
        position = tank.exposure.position if today and hasattr(tank, "exposure") else None
        found.append(TankResult(tank, position, by_tank.get(tank.pk), today and tank.stale))
    return overview(found, sources_of(site), site.units)


def overview(results: Sequence[TankResult], sources: Sequence[Source], units: str) -> Report:
    """The table and the plan of these tanks."""
    if not any(result.latest for result in results):
        return Report([_("Domino effects were not assessed.")])
    rows, spots = [], []
    acted_on = {source.tank_id for source in sources}
    for result in results:
        tank, row, stale = result.tank, result.latest, result.stale
        # A result that is not out of date had its sources, whatever has become of them since.
        sourced = tank.pk in acted_on or None in acted_on or bool(row and not (stale or row.lacks))
        if why := unexposed(row, stale=stale, has_source=sourced):
            rows.append([tank.tag, *[sections.NO_VALUE] * 3, str(why.sentence)])
        elif row is None:
            rows.append([tank.tag, *[sections.NO_VALUE] * 3, _("Not assessed.")])
        else:
            remark = sections.headline(row)
            rows.append(
                [
                    tank.tag,
                    frequency(row.built_per_year),
                    frequency(row.measured_per_year),
                    frequency(row.forecast_per_year, row.forecast_high_per_year),
                    _("Out of date. %s") % remark if stale else remark,
                ]
            )
        if result.position:
            per_year = row.forecast_per_year if row else None
            spots.append(
                Spot(tank.pk, tank.tag, result.position, tank.diameter_m, per_year, stale, why)
            )
    headings = [_("Tank"), _("As built"), _("As measured"), _("At next inspection"), _("Remark")]
    table = TextTable(_("Yearly frequency of damage"), headings, rows)
    plan = [plan_chart(spots, sources, units)] if spots else []
    return Report([str(MEANING)], [table], plan)
