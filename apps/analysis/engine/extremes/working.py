"""Puts an extreme-value analysis into words: its warnings, and the steps of its working."""

from collections.abc import Iterator

from ..base import Notice, Step
from .distributions import ON_LOG_AXIS, TITLES, Family, parameter_count
from .schema import ExtremesInput, ExtremesResult, Fit

FEW_READINGS = 20
FEW_REFITS = 200
MOST_NAMED = 12
SOURCE = "Gumbel (1958), Statistics of Extremes"
FORMULAS: dict[Family, str] = {
    "gumbel": "F = exp(-exp(-(x - location) / scale))",
    "frechet": "F = exp(-(x / scale)^-shape)",
    "weibull": "F = 1 - exp(-(x / scale)^shape)",
    "gev": "F = exp(-(1 + shape (x - location) / scale)^(-1 / shape))",
}


def _fitted(result: ExtremesResult) -> dict[Family, Fit]:
    return {family: fit for family in TITLES if (fit := getattr(result.fits, family))}


def warnings_of(result: ExtremesResult, inputs: ExtremesInput) -> tuple[Notice, ...]:
    found = (*_about_fits(result), *_about_tail(result, inputs), *_about_refits(result, inputs))
    return tuple(Notice(code=code, message=message) for code, message in found)


def _about_fits(result: ExtremesResult) -> Iterator[tuple[str, str]]:
    if not _fitted(result):
        yield "no_fit", f"Nothing is fitted. {result.not_fitted['gumbel']}"
        return
    for family, reason in result.not_fitted.items():
        yield f"no_{family}_fit", f"There is no {TITLES[family]} fit. {reason}"
    if (count := result.scanned - result.censored) < FEW_READINGS:
        yield "few_blocks", f"Only {count} blocks have a depth: too few to tell the tail's shape."
    if (gev := result.fits.gev) and gev.shape < -0.5:
        yield (
            "shape_irregular",
            f"The GEV's shape is {gev.shape:.2f}. Under -0.5 its estimates are unreliable, and "
            "it rules out any depth much beyond the deepest reading.",
        )
    elif gev and gev.shape > 0.5:
        yield (
            "heavy_tail",
            f"The GEV's shape is {gev.shape:.2f}, a very heavy tail: check the deepest readings.",
        )


def _about_tail(result: ExtremesResult, inputs: ExtremesInput) -> Iterator[tuple[str, str]]:
    fits = _fitted(result)
    deepest, critical = result.deepest_mm, inputs.critical_depth_mm
    for family, fit in fits.items():
        if not fit.passes_tail_check:
            yield (
                f"{family}_fails_tail_check",
                f"The {TITLES[family]} fit gives the deepest reading, {deepest:.4g} mm, a chance "
                f"of {fit.p_deepest_seen:.2g}. Do not rely on its tail.",
            )
    if fits and result.best is None:
        yield "no_best_fit", "No fit explains the deepest reading, so none gives a headline."
    if deepest is not None and critical is not None and deepest >= critical:
        yield (
            "critical_depth_reached",
            f"A reading of {deepest:.4g} mm has already reached the critical depth of "
            f"{critical:.4g} mm, whatever chance a fit gives.",
        )
    elif result.best == "gev" and fits["gev"].shape < 0 and fits["gev"].p_block == 0:
        yield (
            "bounded_tail",
            "The best fit ends short of the critical depth. Its chance of 0 is an extrapolation: "
            "read its interval, and the other fits.",
        )
    if (split := result.two_mechanisms) and split.detected:
        more = len(split.blocks) - MOST_NAMED
        named = ", ".join(split.blocks[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
        yield (
            "two_mechanisms",
            f"The plot breaks above {split.break_mm:.4g} mm. A second mechanism, or a heavy "
            f"tail, may lie behind: {named}.",
        )


def _about_refits(result: ExtremesResult, inputs: ExtremesInput) -> Iterator[tuple[str, str]]:
    fit = result.best_fit
    if fit and inputs.bootstrap and fit.refits < max(FEW_REFITS, 0.9 * inputs.bootstrap):
        yield (
            "few_refits",
            f"The best fit's intervals rest on {fit.refits} refits, of {inputs.bootstrap} asked "
            "for, and are rough.",
        )


def _parameters(family: Family, fit: Fit) -> str:
    location = "" if family in ON_LOG_AXIS else f"location {fit.location:.5g} mm, "
    shape = "" if family == "gumbel" else f", shape {fit.shape:.4g}"
    return f"{location}scale {fit.scale:.4g} mm{shape}"


def _likelihood(result: ExtremesResult) -> str:
    measured = f"{result.scanned - result.censored} depths"
    if result.resolution_mm:
        measured += f" rounded to {result.resolution_mm:.4g} mm"
    if result.censored:
        measured += f" and {result.censored} under {result.threshold_mm:.4g} mm"
    return f"maximum likelihood on {measured}"


def steps_of(result: ExtremesResult, inputs: ExtremesInput) -> tuple[Step, ...]:
    steps = []
    count = result.scanned
    for family, fit in _fitted(result).items():
        verdict = "passes" if fit.passes_tail_check else "fails"
        steps += [
            Step(
                label=f"{TITLES[family]} fit",
                formula=FORMULAS[family],
                values=_likelihood(result),
                result=_parameters(family, fit),
                source="Jenkinson (1955)" if family == "gev" else SOURCE,
            ),
            Step(
                label=f"{TITLES[family]} SIC",
                formula="-2 ln L + k ln n",
                values=f"{-2 * fit.log_likelihood:.3f} + {parameter_count(family)} ln {count}",
                result=f"{fit.sic:.3f}",
            ),
            Step(
                label=f"{TITLES[family]} tail check",
                formula="1 - F(deepest reading)^n, at least 0.01",
                values=f"1 - F({result.deepest_mm:.4g} mm)^{count}",
                result=f"{fit.p_deepest_seen:.3g}: {verdict}",
            ),
        ]
    if result.best:
        rule = "lowest SIC of those that pass the tail check"
        steps.append(Step(label="Best fit", formula=rule, result=TITLES[result.best]))
    if (best := result.best_fit) and best.p_block is not None:
        steps += [
            Step(
                label="Chance that one block passes the critical depth",
                formula="p = 1 - F(critical depth)",
                values=f"1 - F({inputs.critical_depth_mm:.4g} mm)",
                result=f"{best.p_block:.3g}",
            ),
            Step(
                label="Chance that any block does",
                formula="1 - (1 - p)^blocks",
                values=f"1 - (1 - {best.p_block:.3g})^{result.blocks}",
                result=f"{best.p_any_block:.3g}",
                source=SOURCE,
            ),
        ]
    return tuple(steps)
