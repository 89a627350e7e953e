"""The sections of the site's report that speak of the site as a whole."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.core.charts import Axis, Chart, Series
from apps.core.details import describe
from apps.core.languages.formats import localize
from apps.inspections.models.certificates import Certificate
from apps.planning.services import matrix
from apps.sites.forms import POLICY_GROUPS

from ...charts import index_chart
from ...forms import BAND_GROUPS
from ...models import AuditNote, Document, Scorecard
from ...pack.snapshot import Snapshot
from ...services.documents import ChecklistItem, checklist_of
from ...services.scorecards import SiteIndex, index_trend, signed
from .. import rows
from ..document import Cell, Column, Report
from ..fitness import add_fitness
from .duties import add_duties
from .rows import Tally

MAX_GAP_ITEMS = 50


def _count(count: int) -> Cell:
    return Cell(count, tone="red" if count else "")


def _index_trend(snapshot: Snapshot) -> list[SiteIndex]:
    cards = sorted(snapshot.records(Scorecard), key=lambda card: card.scored_on)
    scores = ((card.scored_on, card.tank_id, card.index) for card in cards)
    return index_trend(scores, snapshot.active_ids)


def _checklist(snapshot: Snapshot) -> list[ChecklistItem]:
    filed = ((one.kind, one.tank_id) for one in snapshot.records(Document) if not one.withdrawn_at)
    return checklist_of(filed, snapshot.active_ids)


def summary(report: Report, snapshot: Snapshot, tally: Tally) -> None:
    counts, made = tally.counts, tally.punctuality[0]
    trend = _index_trend(snapshot)
    if counts["simulated"]:
        text = _("The data of %(count)d of its %(all)d tanks are simulated.")
        values = {"count": counts["simulated"], "all": len(snapshot.tanks)}
        report.paragraph(Cell(text % values, tone="amber"))
    if counts["not_assessed"]:
        text = _("Tanks that were not yet assessed, and so have no dates here: %d.")
        report.paragraph(Cell(text % counts["not_assessed"], tone="red"))
    add_fitness(report, tally.fitness_lines)
    add_duties(report, snapshot, tally)
    report.heading(_("Summary"), 3)
    report.facts(
        [
            (_("Tanks in service or out of service"), len(snapshot.active_ids)),
            (_("Not fit for service"), _count(counts["unfit"])),
            (_("Inspections overdue"), _count(counts["overdue"])),
            (_("Needs data, not overdue"), counts["awaiting_data"]),
            (_("Inspections deferred"), counts["deferred"]),
            (_("Tanks over the risk target"), _count(counts["over_target"])),
            (_("Tanks with no risk figure"), counts["no_risk"]),
            (_("Tanks with no current approval"), counts["unapproved"]),
            (_("Open findings"), counts["open_findings"]),
            (_("Of those, critical or high"), _count(counts["serious_findings"])),
            (_("Inspections made on time"), made.share if made.made else _("none judged yet")),
            (_("Ageing index (−3 to +3)"), signed(trend[-1].index) if trend else _("not scored")),
        ],
        columns=2,
    )
    report.heading(_("Head of the change log: entry %d") % snapshot.head.sequence, 3)
    report.paragraph(Cell(snapshot.head.sha256, mono=True))
    report.note(
        _(
            "This hash seals every record and upload up to that entry. Note it: every later pack "
            "of this site must hold it. The command “tankrbi verify” checks this pack, reads its "
            "source files again and computes each date again."
        )
    )


def risk_matrix(report: Report, tally: Tally) -> None:
    report.heading(_("Risk matrix: tanks by likelihood (1 to 5) and consequence (A to E)"), 3)
    cells = [
        [matrix.Cell(row, column, []) for column in matrix.CONSEQUENCES]
        for row in matrix.LIKELIHOODS
    ]
    report.matrix(
        matrix.CONSEQUENCES,
        [
            (str(row[0].likelihood), [(tally.cells[cell.name], cell.level) for cell in row])
            for row in cells
        ],
    )


def methods(report: Report, snapshot: Snapshot) -> None:
    report.heading(_("Methods and targets"), 2)
    report.paragraph(
        _(
            "Each inspection's date is computed on three bases: fixed intervals (EEMUA 159), "
            "remaining life (API 653) and a risk target (API 581). The site's policy says which "
            "governs. No date passes a component's retirement date. A forecast of the floor's "
            "deepest pit can only bring the internal inspection forward. Once a tank is approved, "
            "new evidence shortens a date at once, and only an approval or a new inspection "
            "extends it."
        )
    )
    policy = snapshot.policy
    if policy.adopted_at:
        names = {
            "who": snapshot.people.who(policy, "adopted"),
            "day": localize(snapshot.local_day(policy.adopted_at)),
        }
        report.paragraph(_("%(who)s adopted this policy on %(day)s.") % names, leads=True)
    else:
        text = _("No manager has adopted this policy, so its values are assumed.")
        report.paragraph(Cell(text, tone="amber"), leads=True)
    groups = describe(policy, POLICY_GROUPS, snapshot.site.units)
    report.facts((pair for _title, pairs in groups for pair in pairs if pair[1]), columns=2)
    if own := [tank for tank in snapshot.tanks if tank.basis_override]:
        report.heading(_("Tanks on a basis of their own"), 3)
        report.table(
            [Column(_("Tank")), Column(_("Basis"), 3), Column(_("Reason"), 6)],
            [(tank.tag, tank.get_basis_override_display(), tank.basis_reason) for tank in own],
        )


def certificates(report: Report, snapshot: Snapshot) -> None:
    report.heading(_("Certificates of inspectors and examiners"), 3)
    columns = [
        Column(_("Holder"), 2.5),
        Column(_("Kind"), 2.5),
        Column(_("Number and issuer"), 2.5),
        Column(_("From"), 1.2),
        Column(_("Until"), 1.2),
    ]
    report.table(
        columns,
        [
            (
                one.holder,
                Cell(one.get_kind_display(), one.scope),
                Cell(one.number, one.issuer),
                one.valid_from,
                Cell(one.expires_on, _("expired") if one.expires_on < snapshot.day else ""),
            )
            for one in sorted(snapshot.records(Certificate), key=lambda one: one.holder)
        ],
        _("None is on record."),
    )


def trends(report: Report, snapshot: Snapshot, tally: Tally) -> None:
    over = tally.over_target_by_year
    if any(over.values()):
        series = Series(_("Tanks"), list(map(str, over)), list(over.values()), "bars")
        title = _("Tanks over the risk target at each year's end, if none is inspected")
        report.charts(
            Chart(title, Axis(categories=True), Axis(_("Tanks")), [series], height_px=220)
        )


def punctuality(report: Report, tally: Tally) -> None:
    report.heading(_("Inspections made on time"), 3)
    columns = [Column(name, right=True) for name in (_("Made"), _("On time"), _("Share"))]
    report.table(
        [Column(_("Inspection"), 3), *columns],
        [(p.label, p.made, p.on_time, p.share) for p in tally.punctuality],
    )
    report.note(
        _(
            "Against the date in force on the day of each inspection. Those made before a date "
            "was set here are not counted, nor are those that are still overdue. One that only "
            "needed data on its day was on time."
        )
    )


def site_index(report: Report, snapshot: Snapshot) -> None:
    trend, bands = _index_trend(snapshot), snapshot.bands
    if not trend:
        return
    text = _(
        "The site's index is %(index)s (%(band)s), the mean of %(scored)d of %(all)d tanks."
    ) % {
        "index": signed(trend[-1].index),
        "band": bands.verdict(trend[-1].index)[0],
        "scored": trend[-1].tanks,
        "all": len(snapshot.active_ids),
    }
    report.paragraph(Cell(text, strong=True))
    report.charts(index_chart(((point.on, point.index) for point in trend), bands))
    groups = describe(bands, BAND_GROUPS, snapshot.site.units)
    report.heading(_("The site's bands") if bands.pk else _("The site's bands (assumed)"), 3)
    report.facts((pair for _title, pairs in groups for pair in pairs), columns=2)


def audit(report: Report, snapshot: Snapshot) -> None:
    report.heading(_("Audit notes and documents"), 2)
    who, day = snapshot.people.who, snapshot.local_day
    tags = {tank.pk: tank.tag for tank in snapshot.tanks}
    report.table(
        [
            Column(_("Raised"), 1.3),
            Column(_("Note"), 4),
            Column(_("Answer"), 3.5),
            Column(_("State"), 1.2),
        ],
        [
            (
                Cell(day(note.raised_at), who(note, "raised")),
                Cell(
                    ": ".join(filter(None, (tags.get(note.tank_id or 0), note.subject))), note.text
                ),
                Cell(note.answer, who(note, "answered")),
                Cell(note.get_state_display(), day(note.closed_at) or ""),
            )
            for note in snapshot.records(AuditNote)
        ],
        _("No auditor has raised a note."),
    )
    report.heading(_("Documents on file"), 3)
    items = _checklist(snapshot)
    report.facts(
        (item.kind.label, Cell(item.status, tone="" if item.complete else "amber"))
        for item in items
    )


def gaps(report: Report, snapshot: Snapshot, lapsed: Sequence[tuple[str, str]] = ()) -> None:
    """`lapsed` gives the tank and the name of each inspection under a lapsed certificate."""
    found = []
    if not snapshot.policy.adopted_at:
        found.append(_("The policy and its risk target are not adopted."))
    if snapshot.programme is None:
        found.append(_("No programme of outages is adopted."))
    items = _checklist(snapshot)
    if missing := sum(not item.complete for item in items):
        text = _("Of the %(all)d kinds of document, %(missing)d are missing or incomplete.")
        found.append(text % {"all": len(items), "missing": missing})
    text = _("%(tank)s: %(inspection)s was made under a certificate that was not valid then.")
    for tag, inspection in lapsed[:MAX_GAP_ITEMS]:
        found.append(text % {"tank": tag, "inspection": inspection})
    if (count := len(lapsed)) > MAX_GAP_ITEMS:
        found.append(_("So were %d more inspections.") % (count - MAX_GAP_ITEMS))
    report.bullets([*found, rows.LIMITS])
