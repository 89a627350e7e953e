"""The site's report. Its first volume holds the site's own sections and the first tanks."""

from dataclasses import replace

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.services.assessments import library_versions
from apps.core.languages.formats import localize
from apps.core.units import unit_of
from apps.domino.services.reports import Report as DominoReport
from apps.inspections.models.certificates import Certificate

from ...models import SLOWING, SPEEDING
from ...pack.snapshot import Snapshot
from .. import mechanisms, rows
from ..document import Column, Report
from ..facts import TankFacts
from ..fitness import RESTRICTIONS
from ..risk_decisions import RISK_DECISIONS
from . import sections as site_sections
from .domino import DominoResults
from .duties import Duty, add_open_actions, add_ranking
from .lapses import Lapses
from .programme import add_programme
from .rows import LEAK_YEARS_AHEAD, SURVEYS_SHOWN, Tally, Volume


def _tank() -> Column:
    return Column(_("Tank"), 1.0)


class SiteReport:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.units = snapshot, snapshot.site.units
        self.tally = Tally()
        self._domino_results = DominoResults(snapshot)
        self._lapses = Lapses(snapshot.records(Certificate))
        self._lapsed: list[tuple[str, str]] = []
        self._first: Volume | None = None
        self._open = Volume()
        self._volumes: list[tuple[str, str]] = []

    def add(self, facts: TankFacts) -> None:
        self._open.add(facts)
        self.tally.add(facts)
        self._domino_results.add(facts)
        self._lapsed += [(facts.tank.tag, str(one)) for one in self._lapses.of(facts.records)]

    def end_volume(self) -> tuple[str, bytes] | None:
        """A later volume's name and PDF. The first waits until all tanks are counted."""
        volume, self._open = self._open, Volume()
        tags = list(volume.tags.values())
        number = len(self._volumes) + 1
        name = "report.pdf" if number == 1 else f"report-{number}.pdf"
        span = _("Tanks %(first)s to %(last)s") % {"first": tags[0], "last": tags[-1]}
        self._volumes.append((name, span))
        if self._first is None:
            self._first = volume
            return None
        report = self._start(_("Volume %(number)d. %(span)s.") % {"number": number, "span": span})
        report.contents(_("Contents"), depth=2)
        self._sections(report, volume, first=False)
        return name, report.pdf()

    def first_volume(self) -> bytes:
        report = self._start(_("The records as they stood on that day."))
        site_sections.summary(report, self.snapshot, self.tally)
        site_sections.risk_matrix(report, self.tally)
        report.page_break()
        report.contents(_("Contents"), depth=2)
        if len(self._volumes) > 1:
            report.heading(_("Volumes"), 3)
            report.facts(self._volumes, columns=2)
        self._sections(report, self._first or Volume(), first=True)
        return report.pdf()

    def _start(self, subtitle: str) -> Report:
        snapshot = self.snapshot
        footer = _("Made on %(day)s by tankrbi %(version)s. Change log up to entry %(entry)d.") % {
            "day": localize(timezone.localdate()),
            "version": library_versions()["tankrbi"],
            "entry": snapshot.head.sequence,
        }
        if any(tank.simulated for tank in snapshot.tanks):
            footer += " " + _("It holds simulated data.")
        title = _("%(site)s: evidence as of %(day)s") % {
            "site": snapshot.name,
            "day": localize(snapshot.day),
        }
        report = Report(title, snapshot.name, footer, self.units)
        kicker = _("Ageing and corrosion of storage tanks, as of %s")
        report.title(kicker % localize(snapshot.day), snapshot.name, subtitle)
        return report

    def _mechanisms(self, report: Report, volume: Volume) -> None:
        text = _(
            "Each tank's list is proposed from its product, steel, temperature and construction, "
            "and an engineer confirms it. The dates rest on thickness, which says nothing about "
            "cracking or brittle fracture."
        )
        report.paragraph(text, leads=True)
        columns = [_tank(), *mechanisms.BY_TANK]
        report.table(columns, volume.rows["damage"], _("No assessment lists its mechanisms."))
        if examined := sorted({(name, work) for _tag, name, work in volume.rows["examinations"]}):
            report.heading(_("What finds each"), 3)
            report.table(mechanisms.EXAMINED, examined)

    def _sections(self, report: Report, volume: Volume, *, first: bool) -> None:
        report.heading(Duty.RISK.label)
        self._risks(report, volume, first=first)
        report.heading(Duty.INVENTORY.label)
        self._register(report, volume)
        report.heading(Duty.STRATEGY.label)
        self._strategy(report, volume, first=first)
        report.heading(Duty.FOLLOW_UP.label)
        self._follow_up(report, volume, first=first)

    def _risks(self, report: Report, volume: Volume, *, first: bool) -> None:
        snapshot, found, tank = self.snapshot, volume.rows, _tank()
        if first:
            add_ranking(report, snapshot, self.tally)
        report.heading(_("Deterioration mechanisms"), 2)
        self._mechanisms(report, volume)
        report.heading(_("Thinning"), 3)
        text = _(
            "Each floor zone, the shell course that is first to reach its retirement date, and "
            "the roof."
        )
        report.paragraph(text, leads=True)
        columns = [tank, *rows.component_columns(self.units)]
        report.table(columns, found["mechanisms"], _("No tank is assessed."))
        self._trends(report, volume, first=first)
        report.heading(_("Chance of a holed floor"), 2)
        report.paragraph(
            f"{rows.LEAK_MEANING} {_('leak-probabilities.csv has each year.')}", leads=True
        )
        years = (snapshot.day.year + ahead for ahead in LEAK_YEARS_AHEAD)
        columns = [tank, *(Column(_("By the end of %d") % year, 2.1, right=True) for year in years)]
        report.table(columns, found["leaks"], _("No tank is in use."))
        self._scorecard(report, volume, first=first)
        report.heading(_("Domino effects"), 2)
        rows.add_domino(report, self._domino(volume, first=first), label_points=True)

    def _strategy(self, report: Report, volume: Volume, *, first: bool) -> None:
        if first:
            site_sections.methods(report, self.snapshot)
        self._plan(report, volume)
        report.heading(_("Inspections"), 2)
        text = _("Of the routine rounds, only the last; inspections.csv has them all.")
        report.paragraph(text, leads=True)
        columns = [_tank(), *rows.INSPECTIONS]
        report.table(columns, volume.rows["inspections"], _("None is on record."))
        if first:
            site_sections.punctuality(report, self.tally)
            site_sections.certificates(report, self.snapshot)

    def _follow_up(self, report: Report, volume: Volume, *, first: bool) -> None:
        found, tank = volume.rows, _tank()
        add_open_actions(report, found["actions"])
        report.heading(_("Findings"), 2)
        report.table([tank, *rows.FINDINGS], found["findings"], _("None is on record."))
        if found["restrictions"]:
            report.heading(_("Restrictions"), 2)
            report.table([tank, *RESTRICTIONS], found["restrictions"])
        if found["risk_decisions"]:
            report.heading(_("Risk decisions"), 2)
            report.table([tank, *RISK_DECISIONS], found["risk_decisions"])
        if first:
            site_sections.audit(report, self.snapshot)
        report.heading(_("Known gaps"), 2)
        if first:
            site_sections.gaps(report, self.snapshot, self._lapsed)
        report.table([tank, Column(_("What is missing or assumed"), 9)], found["gaps"])

    def _domino(self, volume: Volume, *, first: bool) -> DominoReport:
        whole, tags = self._domino_results.report(), set(volume.tags.values())
        tables = [replace(t, rows=[row for row in t.rows if row[0] in tags]) for t in whole.tables]
        return replace(whole, tables=tables, charts=whole.charts if first else ())

    def _register(self, report: Report, volume: Volume) -> None:
        report.heading(_("Register"), 2)
        columns = [
            _tank(),
            Column(_("Product and name"), 3),
            Column(_("Since"), 0.7),
            rows.with_unit(_("Diameter"), "m", self.units, 1.1),
            rows.with_unit(_("Height"), "m", self.units, 0.9),
            Column(_("Status"), 1.4),
            Column(_("Cell"), 0.6),
            Column(_("Risk a year (%s)") % self.snapshot.policy.currency, 1.4, right=True),
        ]
        report.table(columns, volume.rows["register"], _("The site had no tank on that day."))

    def _trends(self, report: Report, volume: Volume, *, first: bool) -> None:
        report.heading(_("Trends"), 2)
        if first:
            site_sections.trends(report, self.snapshot, self.tally)
        symbol = unit_of("mm", self.units).symbol
        report.heading(_("Deepest loss found at the latest floor surveys (%s)") % symbol, 3)
        surveys = [Column(_("Survey %d") % (n + 1), 1.3) for n in range(SURVEYS_SHOWN)]
        used = max((sum(cell != " " for cell in row) for row in volume.rows["trends"]), default=0)
        report.table(
            [_tank(), Column(_("Zone"), 2), *surveys][:used],
            [row[:used] for row in volume.rows["trends"]],
            _("No floor has been surveyed."),
        )

    def _plan(self, report: Report, volume: Volume) -> None:
        report.heading(_("Dates in force"), 2)
        columns = [
            _tank(),
            Column(_("Inspection"), 1.75),
            Column(_("Due"), 1.15),
            Column(_("Why"), 5.2),
            Column(_("Assessment"), 1.25, right=True),
        ]
        report.table(columns, volume.rows["plan"], _("No date was in force."))
        if volume.rows["needs_data"]:
            self._needs_data(report, volume)
        report.heading(_("Files behind those dates"), 2)
        report.table([_tank(), *rows.SOURCES], volume.rows["sources"], _("All was typed in."))
        report.heading(_("Programme of outages"), 2)
        add_programme(report, self.snapshot, volume)
        report.heading(_("Approvals"), 2)
        report.table([_tank(), *rows.APPROVALS], volume.rows["approvals"], _("None was asked for."))
        report.heading(_("Deferrals"), 2)
        report.table([_tank(), *rows.DEFERRALS], volume.rows["deferrals"], _("None was asked for."))

    def _needs_data(self, report: Report, volume: Volume) -> None:
        report.heading(_("Dates that need data"), 2)
        text = _(
            "These are past their cautious date only because of facts that nobody has entered. "
            "Each is overdue once its measured date passes, or once its tank has been on record "
            "for a year."
        )
        report.paragraph(text, leads=True)
        days = [Column(name, 1.2) for name in (_("Cautious"), _("Measured"), _("Overdue from"))]
        columns = [_tank(), Column(_("Inspection"), 1.75), *days, Column(_("To enter"), 4)]
        report.table(columns, volume.rows["needs_data"])

    def _scorecard(self, report: Report, volume: Volume, *, first: bool) -> None:
        report.heading(_("Ageing scorecard"), 2)
        report.paragraph(rows.INDEX_MEANING)
        if first:
            site_sections.site_index(report, self.snapshot)
        marks = {f"S{n}": factor for n, factor in enumerate(SPEEDING, 1)}
        marks |= {f"R{n}": factor for n, factor in enumerate(SLOWING, 1)}
        columns = [
            _tank(),
            Column(_("Scored"), 1.2),
            *(Column(mark, 0.47) for mark in marks),
            Column(_("Index"), 0.95, right=True),
            Column(_("Before"), 0.85, right=True),
        ]
        report.table(columns, volume.rows["scores"], _("No tank is scored."))
        if volume.rows["scores"]:
            key = "; ".join(f"{mark} {factor.label.lower()}" for mark, factor in marks.items())
            text = _("S speeds ageing and R restrains it. %s. The change log holds each reason.")
            report.note(text % key)
