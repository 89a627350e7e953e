"""The charts of one tank's result."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from apps.analysis.engine.domino.limit_states import DYNAMIC_MODES
from apps.analysis.engine.domino.results import DominoResult, Sensitivity
from apps.core.charts import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    Axis,
    Chart,
    Dash,
    Rule,
    Series,
)
from apps.core.numbers import rounded
from apps.core.units import Unit, unit_of

from .models import FailureMode, Shell, Signature
from .wording import SHELL_OF_STATE, VARIABLES

STYLES: dict[Shell, tuple[str, Dash]] = {
    Shell.BUILT: (BLUE, "dot"),
    Shell.MEASURED: (ORANGE, "dash"),
    Shell.FORECAST: (VERMILION, "solid"),
}


def _threshold(result: DominoResult, unit: Unit) -> tuple[str, float]:
    return _("20 kPa rule"), unit.from_si(result.threshold_kpa)


def _pressure_title(unit: Unit) -> str:
    return _("Side-on overpressure (%(unit)s)") % {"unit": unit.symbol}


def fragility_chart(result: DominoResult, units: str) -> Chart:
    unit, pressures = unit_of("kpa", units), result.fragility_kpa
    curves = [state.fragility.any_mode for state in result.states] + [result.probit_curve]
    # Only the pressures over which some curve rises, and one beyond them at each end.
    rising = [
        i
        for i in range(len(pressures))
        if max(c[i] for c in curves) > 0.002 and min(c[i] for c in curves) < 0.99
    ]
    shown = slice(max(rising[0] - 4, 0), rising[-1] + 2)
    x = unit.all_from_si(pressures[shown])

    def percent(curve: tuple[float, ...]) -> list[float]:
        return [round(100 * share, 1) for share in curve[shown]]

    series = []
    for state in result.states:
        shell = SHELL_OF_STATE[state.name]
        y = percent(state.fragility.any_mode)
        series.append(Series(str(shell.label), x, y, "line", *STYLES[shell]))
    series.append(Series(_("Probit"), x, percent(result.probit_curve), colour=GREY, dash="dash"))
    name, at = _threshold(result, unit)
    signature = Signature(result.curve_signature).label.lower()
    blast = {"signature": signature, "ms": rounded(result.fragility_duration_ms)}
    return Chart(
        _("Fragility: %(signature)s of %(ms)s ms") % blast,
        Axis(_pressure_title(unit), log=x[-1] > 100 * x[0]),
        Axis(_("Chance of damage (%)"), limits=(-2, 112)),
        series,
        rules=[Rule(name, "x", at, dash="dot")],
    )


def pressure_duration_chart(result: DominoResult, units: str) -> Chart:
    unit, series = unit_of("kpa", units), []
    oldest, newest = result.states[-1], result.states[0]

    def line(name: str, pressures: Iterable[float | None], colour: str, dash: Dash) -> Series:
        y = [None if kpa is None else unit.from_si(kpa) for kpa in pressures]
        return Series(name, result.diagram_ms, y, "line", colour, dash)

    styles: list[tuple[str, Dash]] = [(GREEN, "dash"), (PURPLE, "dot"), (VERMILION, "solid")]
    for mode, style in zip(DYNAMIC_MODES, styles, strict=True):
        series.append(
            line(str(FailureMode(mode).label), oldest.pressure_duration_kpa[mode], *style)
        )
    if SHELL_OF_STATE[newest.name] == Shell.BUILT:
        pressures = newest.pressure_duration_kpa["dynamic_buckling"]
        series.append(line(_("Buckling, as built"), pressures, *STYLES[Shell.BUILT]))
    if result.loads:
        x = [load.duration_ms for load in result.loads]
        y = unit.all_from_si(load.overpressure_kpa for load in result.loads)
        names = [load.name for load in result.loads]
        series.append(Series(_("Explosions"), x, y, "points", GREY, symbol="diamond", labels=names))
    name, at = _threshold(result, unit)
    return Chart(
        _("Pressure-duration diagram, at next inspection"),
        Axis(_("Positive duration (ms)"), log=True),
        Axis(_pressure_title(unit), log=True),
        series,
        rules=[Rule(name, "y", at, dash="dot")],
    )


def sobol_chart(study: Sensitivity) -> Chart:
    indices = sorted(study.sobol.indices, key=lambda index: -index.total)
    names = [str(VARIABLES[index.variable]) for index in indices]
    first = [round(max(index.first, 0), 3) for index in indices]
    total = [round(index.total, 3) for index in indices]
    what = {"mode": FailureMode(study.mode).label.lower(), "scenario": study.scenario}
    return Chart(
        _("What decides %(mode)s: %(scenario)s") % what,
        Axis(categories=True),
        Axis(_("Share of variance (Sobol index)")),
        [
            Series(_("Alone (left)"), names, first, "bars", SKY),
            Series(_("With interactions (right)"), names, total, "bars", BLUE),
        ],
        height_px=280,
    )
