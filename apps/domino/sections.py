"""A result as tables of plain text in the site's units, which the page and the reports share."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.analysis.engine.domino.results import StateResult
from apps.analysis.engine.messages import message
from apps.core import numbers
from apps.core.languages.formats import localize, number
from apps.core.messages import lines_of, render
from apps.core.units import unit_of

from .models import DominoAssessment, FailureMode, Signature
from .wording import SHELL_OF_STATE, VARIABLES, chance, frequency

NO_VALUE = "\N{EM DASH}"


@dataclass(frozen=True)
class TextTable:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""


def _mode(mode: str | None) -> str:
    return str(FailureMode(mode).label) if mode else NO_VALUE


def _shell(state: StateResult) -> str:
    return str(SHELL_OF_STATE[state.name].label)


def headline(row: DominoAssessment) -> str:
    if row.unreached:
        return _("No recorded source reached this tank.")
    if row.lacks:
        return message(
            "domino_records.not_assessed", "Not assessed. It needs {lacks}.", lacks=row.lacks
        )
    if not row.governing_mode:
        return _("No sample of any scenario damages the shell as forecast for %(day)s.") % {
            "day": localize(row.forecast_on)
        }
    return _("%(mode)s under “%(scenario)s” governs, on the shell as forecast for %(day)s.") % {
        "mode": _mode(row.governing_mode),
        "scenario": row.governing_scenario,
        "day": localize(row.forecast_on),
    }


def shells_table(row: DominoAssessment, units: str) -> TextTable:
    mm, kpa = unit_of("mm", units), unit_of("kpa", units)
    days = {"measured": row.measured_on, "forecast": row.forecast_on}
    rows = []
    for given, state in zip(row.inputs.states, row.result.states, strict=True):
        day, median_kpa = days.get(SHELL_OF_STATE[state.name]), state.fragility.median_kpa
        rows.append(
            [
                f"{_shell(state)} ({localize(day)})" if day else _shell(state),
                frequency(state.damage_per_year, state.damage_per_year_high),
                frequency(state.damage_per_year_high),
                _mode(state.governing_mode),
                mm.show(state.mean_shell_mm),
                mm.show(min(course.thickness_mm for course in given.courses)),
                kpa.show(median_kpa) if median_kpa else _("over %s") % kpa.show(1000),
            ]
        )
    headings = [_("Shell"), _("Damage a year"), _("Upper bound"), _("Governing mode")]
    headings += [_("Mean thickness"), _("Thinnest course"), _("Blast with even odds of damage")]
    note = _(
        "The bound takes each scenario's chance at its 95 %% sampling limit, from %(samples)d "
        "samples. It leaves out the error of the models and of the sources' frequencies."
    )
    return TextTable(
        _("How ageing weakens it"), headings, rows, note % {"samples": row.result.samples}
    )


def rules_table(row: DominoAssessment, units: str) -> TextTable:
    oldest, length = row.result.states[-1], unit_of("m", units)
    rows = [
        [
            load.name,
            NO_VALUE if source.distance_m is None else length.show_rounded(source.distance_m),
            unit_of("kpa", units).show(load.overpressure_kpa),
            f"{numbers.rounded(load.duration_ms)} ms",
            str(Signature(load.signature).label),
            chance(found.damage.probability, found.damage.standard_error, found.damage.high),
            _("Damage") if load.over_threshold else _("No damage"),
            numbers.probability(load.probit_probability),
        ]
        for source, load, found in zip(
            row.inputs.explosions, row.result.loads, oldest.outcomes, strict=False
        )
    ]
    headings = [
        _("Explosion"),
        _("Distance"),
        _("Overpressure"),
        _("Duration"),
        pgettext("shape of a blast", "Signature"),
    ]
    headings += [_("This shell, at next inspection"), _("20 kPa rule"), _("Probit")]
    note = _("The rule and the probit see only the overpressure, and are shown for comparison.")
    return TextTable(_("Beside the rules of thumb"), headings, rows, note)


def scenario_tables(row: DominoAssessment) -> list[TextTable]:
    """One for each scenario, the most damaging first: the chance of each mode on each shell."""
    inputs, states, tables = row.inputs, row.result.states, []
    notes = [
        _("It happens %s times a year.") % frequency(e.frequency_per_year)
        for e in inputs.explosions
    ]
    notes += [
        _("It is thrown %(frequency)s times a year, and strikes this tank in %(share)s of them.")
        % {
            "frequency": frequency(f.frequency_per_year),
            "share": numbers.probability(f.hit_probability),
        }
        for f in inputs.fragments
    ]
    for note, *outcomes in zip(notes, *(state.outcomes for state in states), strict=True):
        last, rows = outcomes[-1], []
        for modes in zip(*(outcome.modes for outcome in outcomes), strict=True):
            mode, name = modes[0].mode, _mode(modes[0].mode)
            if mode.startswith("static") and not inputs.static_modes_count:
                name = _("%s (not counted)") % name
            elif mode == last.governing_mode and last.damage.probability:
                name = _("%s (governs)") % name
            rows.append([name, *(chance(m.probability, m.standard_error, m.high) for m in modes)])
        any_mode = (outcome.damage for outcome in outcomes)
        rows.append(
            [_("Any damage"), *(chance(d.probability, d.standard_error, d.high) for d in any_mode)]
        )
        table = TextTable(last.name, [_("Mode"), *map(_shell, states)], rows, note)
        tables.append((last.damage_per_year, table))
    return [table for _per_year, table in sorted(tables, key=lambda pair: -pair[0])]


def design_points_table(row: DominoAssessment) -> TextTable:
    rows = []
    for study in row.result.sensitivities:
        cells = [_("did not converge"), NO_VALUE, NO_VALUE, NO_VALUE]
        if point := study.design_point:
            shares = sorted(point.importance.items(), key=lambda pair: -pair[1])
            second = study.sorm_probability
            cells = [
                number(point.reliability_index, ".2f"),
                numbers.probability(point.probability),
                NO_VALUE if second is None else numbers.probability(second),
                ", ".join(
                    f"{VARIABLES[name]} {number(share, '.2f')}"
                    for name, share in shares
                    if share > 0.01
                ),
            ]
        rows.append([study.scenario, _mode(study.mode), *cells])
    headings = [
        _("Scenario"),
        _("Mode"),
        _("Reliability index"),
        "FORM",
        "SORM",
        _("Importance factors"),
    ]
    note = _("For the weakest shell. The figures above come from the simulation.")
    return TextTable(_("Cross-check at the design point"), headings, rows, note)


def warnings(row: DominoAssessment, units: str) -> list[str]:
    engine = (w.message for w in row.result.warnings if w.code != "damage_is_not_release")
    return [render(text, units) for text in (*lines_of(row.notes), *engine)]
