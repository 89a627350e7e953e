"""One page that says why the tank may run until its next internal inspection."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from io import BytesIO
from typing import Any

import pdfplumber
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.analysis.assumed_inputs import assumed_names
from apps.analysis.engine.dates import years_between
from apps.analysis.models import Assessment, DateBasis, DueDate
from apps.core.details import show_value
from apps.core.languages.formats import localize, number
from apps.core.messages import labelled, render
from apps.core.numbers import day_within_century
from apps.planning.models import SignedDocument, SignOff
from apps.planning.services.hand_back.gate import Gate

from .. import rows
from ..document import Cell, Column, Report
from . import shared

# These limits keep it to one page.
COURSES_SHOWN = 2
FINDINGS_SHOWN = 2
DOUBTS_SHOWN = 2
ASSUMED_WORDS = 22
MOST_CHARACTERS = 190
LONG_LIFE_YEARS = 100
# The codes of warnings under which the true date may be earlier.
DOUBTS = ("settlement", "no_critical_zone", "partial_coverage", "weak_evidence", "older_readings")


def _short(text: Any) -> str:
    return Truncator(" ".join(render(text).split())).chars(MOST_CHARACTERS)


def _one_line(text: Any) -> Any:
    if isinstance(text, Cell):
        return replace(text, text=_one_line(text.text))
    return Truncator(text).chars(MOST_CHARACTERS // 2)


def _life(part: Any, today: date) -> Any:
    if part.unfit:
        return Cell(_("none"), tone="red")
    if part.reaches_minimum_on is None:
        return _("not known")
    years = max(years_between(today, part.reaches_minimum_on), 0)
    if years > LONG_LIFE_YEARS:
        return _("over %d") % LONG_LIFE_YEARS
    return number(years, ".1f")


def _thicknesses(report: Report, gate: Gate, assessment: Assessment) -> None:
    result, units = assessment.result, report.units
    courses = sorted(result.courses, key=lambda part: part.reaches_minimum_on or date.max)
    parts = [*result.zones, *courses[:COURSES_SHOWN], *filter(None, [result.roof])]
    report.table(
        [
            Column(_("Component"), 1.9),
            Column(_("Measured on"), 1.3),
            rows.with_unit(_("Measured, after repairs"), "mm", units, 1.7),
            rows.with_unit(_("Required"), "mm", units, 1.1),
            rows.with_unit(_("Rate"), "mm_per_year", units, 1.7),
            Column(_("Remaining life (years)"), 1.3, right=True),
        ],
        [
            (
                part.name,
                part.measured_on or _("never"),
                rows.number(part.least_mm, "mm", units),
                rows.number(part.minimum_mm, "mm", units),
                _rate(part, units),
                _life(part, gate.today),
            )
            for part in parts
        ],
    )
    note = _(
        "Minimum measured thickness of each component. Remaining lives count from %s."
    ) % localize(gate.today)
    if len(courses) > COURSES_SHOWN:
        note += " " + _("Of %d courses, those that end first are shown.") % len(courses)
    report.note(note)


def _rate(part: Any, units: str) -> str:
    rate = rows.number(part.rate_mm_per_year, "mm_per_year", units)
    marks = {"estimated": _("estimated"), "assumed": _("assumed")}
    return f"{rate}, {marks[part.rate_status]}" if rate and part.rate_status in marks else rate


def _safeguards(gate: Gate, units: str) -> Iterator[str]:
    tank = gate.tank
    if tank.lining != "none":
        lining = _("Lining: %s") % tank.get_lining_display().lower()
        if tank.lining_applied_on:
            lining += ", " + _("applied %d") % tank.lining_applied_on.year
        yield lining
    if tank.release_barrier:
        yield _("Release prevention barrier")
    if tank.cathodic_protection != "none":
        state = show_value(
            tank._meta.get_field("cathodic_protection"), tank.cathodic_protection, units
        )
        yield _("Cathodic protection: %s") % (state[0].lower() + state[1:])
    if tank.detection_reason:
        yield _("Leak detection: %s") % tank.detection_reason


def _basis(gate: Gate, row: DueDate, units: str) -> Iterator[tuple[Any, Any]]:
    due = next(each for each in row.assessment.result.dues if each.kind == row.kind)
    interval = _("%(years).1f years from %(day)s, on the basis of: %(basis)s") % {
        "years": years_between(row.counted_from, row.due_on),
        "day": localize(row.counted_from),
        "basis": str(row.get_basis_display()).lower(),
    }
    yield _("Interval"), interval
    governing = [each for each in due.candidates if each.basis in (due.basis, "remaining_life")]
    sources = (render(step.source) for each in governing for step in each.steps if step.source)
    yield _("Standards"), _short("; ".join(dict.fromkeys(sources)))
    result = row.assessment.result
    for each in governing:
        if each.basis == "remaining_life" and row.basis != each.basis:
            yield _("Remaining life"), _short(render(each.reason, units))
    if zone := min(result.zones, key=lambda one: one.reaches_minimum_on or date.max, default=None):
        yield (
            _("Required thickness"),
            _short(render(labelled(zone.name, zone.minimum_reason), units)),
        )
    for warning in [each for each in result.warnings if each.code in DOUBTS][:DOUBTS_SHOWN]:
        yield _("Caution"), _short(render(warning.message, units))
    later = (
        f"{one.get_kind_display()} {localize(one.due_on)}" for one in gate.dates if one is not row
    )
    yield _("Other inspections due"), "; ".join(later)
    none = _("No lining, barrier or cathodic protection is on record")
    yield _("Safeguards"), _short(". ".join(_safeguards(gate, units)) or none)


def _background(row: DueDate, units: str) -> Iterator[tuple[Any, Any]]:
    """What is left out if the page is full."""
    result = row.assessment.result
    due = next(each for each in result.dues if each.kind == row.kind)
    others = (
        f"{DateBasis(each.basis).label} {localize(day_within_century(each.due_on))}"
        for each in due.candidates
        if each.due_on and each.basis != row.basis
    )
    yield _("Other bases give"), "; ".join(others)
    if assumed := [one for one in result.sources if one.status == "assumed"]:
        text = _("%(count)d inputs: %(names)s") % {
            "count": len(assumed),
            "names": render(assumed_names(assumed), units),
        }
        yield pgettext("inputs", "Assumed"), Truncator(text).words(ASSUMED_WORDS)


def _conditions(gate: Gate, units: str) -> Iterator[tuple[Any, Any]]:
    if restriction := gate.fitness.restriction:
        yield _("Restriction"), Cell(_short(render(restriction.terms, units)), tone="amber")
    tested = sum(work.tested for work in gate.work)
    repairs = _("%(all)d, of which %(tested)d passed their tests")
    yield (
        _("Repairs"),
        repairs % {"all": len(gate.work), "tested": tested}
        if gate.work
        else pgettext("repairs", "None"),
    )
    if unknown := sum(work.lacks_thickness for work in gate.work):
        text = _("%d of unknown thickness, taken to outlast the plate around them") % unknown
        yield _("Patches"), Cell(text, tone="amber")
    yield _("Hydrotest"), _short(render(gate.hydrotest.text, units))
    serious = gate.fitness.findings
    named = [f"{one.get_severity_display()}: {one}" for one in serious[:FINDINGS_SHOWN]]
    if len(serious) > FINDINGS_SHOWN:
        named.append(_("and %d more") % (len(serious) - FINDINGS_SHOWN))
    findings = Cell("; ".join(named), tone="red") if named else pgettext("findings", "None")
    yield _("Open serious findings"), findings
    checks = gate.assessment.result.checks_to_act_on if gate.assessment else ()
    if names := [render(check.name, units) for check in checks]:
        yield _("To assess or repair"), Cell(_short("; ".join(names)), tone="amber")


def _page(gate: Gate, sign_off: SignOff | None, *, brief: bool) -> bytes:
    report = shared.begin(gate, sign_off, SignedDocument.Kind.JUSTIFICATION.label)
    shared.next_date(report, gate)
    row = shared.internal_date(gate)
    if gate.assessment and row:
        _thicknesses(report, gate, gate.assessment)
        terms = [*_basis(gate, row, report.units), *_conditions(gate, report.units)]
        if brief:
            terms = [(name, _one_line(text)) for name, text in terms]
        else:
            terms += _background(row, report.units)
        report.terms(terms)
    shared.signatures(report, sign_off)
    if gate.assessment:
        text = _("%(assessment)s, in the evidence pack, holds the whole calculation.")
        report.note(text % {"assessment": gate.assessment})
    return report.pdf()


def justification_pdf(gate: Gate, sign_off: SignOff | None) -> bytes:
    whole = _page(gate, sign_off, brief=False)
    with pdfplumber.open(BytesIO(whole)) as pdf:
        fits = len(pdf.pages) == 1
    return whole if fits else _page(gate, sign_off, brief=True)
