"""Puts an extreme-value analysis into words: its warnings, and the steps of its working."""

from collections.abc import Iterator

from ..base import Notice, Step
from ..messages import joined, message
from .distributions import ON_LOG_AXIS, TITLES, Family, parameter_count
from .schema import ExtremesInput, ExtremesResult, Fit

FEW_READINGS = 20
FEW_REFITS = 200
MOST_NAMED = 12
SOURCE = "Gumbel (1958), Statistics of Extremes"
FORMULAS: dict[Family, str] = {
    "gumbel": message("extremes.gumbel_formula", "F = exp(-exp(-(x - location) / scale))"),
    "frechet": message("extremes.frechet_formula", "F = exp(-(x / scale)^-shape)"),
    "weibull": message("extremes.weibull_formula", "F = 1 - exp(-(x / scale)^shape)"),
    "gev": message(
        "extremes.gev_formula", "F = exp(-(1 + shape (x - location) / scale)^(-1 / shape))"
    ),
}


def _fitted(result: ExtremesResult) -> dict[Family, Fit]:
    return {family: fit for family in TITLES if (fit := getattr(result.fits, family))}


def warnings_of(result: ExtremesResult, inputs: ExtremesInput) -> tuple[Notice, ...]:
    """Warnings about the fits, their tails and their intervals."""
    found = (*_about_fits(result), *_about_tail(result, inputs), *_about_refits(result, inputs))
    return tuple(Notice(code=code, message=text) for code, text in found)


def _about_fits(result: ExtremesResult) -> Iterator[tuple[str, str]]:
    if not _fitted(result):
        yield (
            "no_fit",
            message(
                "extremes.no_fit", "Nothing is fitted. {reason}", reason=result.not_fitted["gumbel"]
            ),
        )
        return
    for family, reason in result.not_fitted.items():
        yield (
            f"no_{family}_fit",
            message(
                "extremes.family_not_fitted",
                "There is no {family} fit. {reason}",
                family=TITLES[family],
                reason=reason,
            ),
        )
    if (count := result.scanned - result.censored) < FEW_READINGS:
        yield (
            "few_blocks",
            message(
                "extremes.few_blocks",
                "Only {count} blocks have a depth: too few to tell the tail's shape.",
                count=count,
            ),
        )
    if (gev := result.fits.gev) and gev.shape < -0.5:
        yield (
            "shape_irregular",
            message(
                "extremes.shape_irregular",
                "The GEV's shape is {shape:.2f}. Under -0.5 its estimates are unreliable, and it "
                "rules out any depth much beyond the deepest reading.",
                shape=gev.shape,
            ),
        )
    elif gev and gev.shape > 0.5:
        yield (
            "heavy_tail",
            message(
                "extremes.heavy_tail",
                "The GEV's shape is {shape:.2f}, a very heavy tail: check the deepest readings.",
                shape=gev.shape,
            ),
        )


def _about_tail(result: ExtremesResult, inputs: ExtremesInput) -> Iterator[tuple[str, str]]:
    fits = _fitted(result)
    deepest = result.deepest_mm
    critical = inputs.critical_depth_mm
    for family, fit in fits.items():
        if not fit.passes_tail_check:
            yield (
                f"{family}_fails_tail_check",
                message(
                    "extremes.fails_tail_check",
                    "The {family} fit gives the deepest reading, {deepest_mm:.4g mm}, a chance "
                    "of {chance:.2g}. Do not rely on its tail.",
                    family=TITLES[family],
                    deepest_mm=deepest,
                    chance=fit.p_deepest_seen,
                ),
            )
    if fits and result.best is None:
        yield (
            "no_best_fit",
            message(
                "extremes.no_best_fit",
                "No fit explains the deepest reading, so none gives a headline.",
            ),
        )
    if deepest is not None and critical is not None and deepest >= critical:
        yield (
            "critical_depth_reached",
            message(
                "extremes.critical_depth_reached",
                "A reading of {deepest_mm:.4g mm} has already reached the critical depth of "
                "{critical_depth_mm:.4g mm}, whatever chance a fit gives.",
                deepest_mm=deepest,
                critical_depth_mm=critical,
            ),
        )
    elif result.best == "gev" and fits["gev"].shape < 0 and fits["gev"].p_block == 0:
        yield (
            "bounded_tail",
            message(
                "extremes.bounded_tail",
                "The best fit ends short of the critical depth. Its chance of 0 is an "
                "extrapolation: read its interval, and the other fits.",
            ),
        )
    if (split := result.two_mechanisms) and split.detected:
        more = len(split.blocks) - MOST_NAMED
        named = joined(split.blocks[:MOST_NAMED])
        if more > 0:
            named = message(
                "extremes.names_and_more", "{names} and {more} more", names=named, more=more
            )
        yield (
            "two_mechanisms",
            message(
                "extremes.two_mechanisms",
                "The plot breaks above {break_mm:.4g mm}. A second mechanism, or a heavy tail, "
                "may lie behind: {blocks}.",
                break_mm=split.break_mm,
                blocks=named,
            ),
        )


def _about_refits(result: ExtremesResult, inputs: ExtremesInput) -> Iterator[tuple[str, str]]:
    fit = result.best_fit
    if fit and inputs.bootstrap and fit.refits < max(FEW_REFITS, 0.9 * inputs.bootstrap):
        yield (
            "few_refits",
            message(
                "extremes.few_refits",
                "The best fit's intervals rest on {refits} refits, of {asked} asked for, and are "
                "rough.",
                refits=fit.refits,
                asked=inputs.bootstrap,
            ),
        )


def _parameters(family: Family, fit: Fit) -> str:
    if family == "gumbel":
        return message(
            "extremes.location_and_scale",
            "location {location_mm:.5g mm}, scale {scale_mm:.4g mm}",
            location_mm=fit.location,
            scale_mm=fit.scale,
        )
    if family in ON_LOG_AXIS:
        return message(
            "extremes.scale_and_shape",
            "scale {scale_mm:.4g mm}, shape {shape:.4g}",
            scale_mm=fit.scale,
            shape=fit.shape,
        )
    return message(
        "extremes.location_scale_and_shape",
        "location {location_mm:.5g mm}, scale {scale_mm:.4g mm}, shape {shape:.4g}",
        location_mm=fit.location,
        scale_mm=fit.scale,
        shape=fit.shape,
    )


def _likelihood(result: ExtremesResult) -> str:
    count = result.scanned - result.censored
    if result.resolution_mm:
        depths = message(
            "extremes.rounded_depths",
            "{count} depths rounded to {resolution_mm:.4g mm}",
            count=count,
            resolution_mm=result.resolution_mm,
        )
    else:
        depths = message("extremes.depths", "{count} depths", count=count)
    if result.censored:
        return message(
            "extremes.censored_likelihood",
            "maximum likelihood on {depths} and {censored} under {threshold_mm:.4g mm}",
            depths=depths,
            censored=result.censored,
            threshold_mm=result.threshold_mm,
        )
    return message("extremes.likelihood", "maximum likelihood on {depths}", depths=depths)


def _tail_check(fit: Fit) -> str:
    chance = fit.p_deepest_seen
    if fit.passes_tail_check:
        return message("extremes.tail_passes", "{chance:.3g}: passes", chance=chance)
    return message("extremes.tail_fails", "{chance:.3g}: fails", chance=chance)


def steps_of(result: ExtremesResult, inputs: ExtremesInput) -> tuple[Step, ...]:
    """The working of each fit, of the choice between them, and of the chances."""
    steps = []
    count = result.scanned
    for family, fit in _fitted(result).items():
        steps += [
            Step(
                label=message("extremes.fit", "{family} fit", family=TITLES[family]),
                formula=FORMULAS[family],
                values=_likelihood(result),
                result=_parameters(family, fit),
                source="Jenkinson (1955)" if family == "gev" else SOURCE,
            ),
            Step(
                label=message("extremes.sic", "{family} SIC", family=TITLES[family]),
                formula="-2 ln L + k ln n",
                values=f"{-2 * fit.log_likelihood:.3f} + {parameter_count(family)} ln {count}",
                result=f"{fit.sic:.3f}",
            ),
            Step(
                label=message("extremes.tail_check", "{family} tail check", family=TITLES[family]),
                formula=message(
                    "extremes.tail_check_formula", "1 - F(deepest reading)^n, at least 0.01"
                ),
                values=message(
                    "extremes.tail_check_values",
                    "1 - F({deepest_mm:.4g mm})^{count}",
                    deepest_mm=result.deepest_mm,
                    count=count,
                ),
                result=_tail_check(fit),
            ),
        ]
    if result.best:
        rule = message("extremes.best_fit_rule", "lowest SIC of those that pass the tail check")
        steps.append(
            Step(
                label=message("extremes.best_fit", "Best fit"),
                formula=rule,
                result=TITLES[result.best],
            )
        )
    if (best := result.best_fit) and best.p_block is not None:
        steps += [
            Step(
                label=message(
                    "extremes.chance_of_one_block",
                    "Chance that one block passes the critical depth",
                ),
                formula=message("extremes.one_block_formula", "p = 1 - F(critical depth)"),
                values=message(
                    "extremes.one_block_values",
                    "1 - F({critical_depth_mm:.4g mm})",
                    critical_depth_mm=inputs.critical_depth_mm,
                ),
                result=f"{best.p_block:.3g}",
            ),
            Step(
                label=message("extremes.chance_of_any_block", "Chance that any block does"),
                formula=message("extremes.any_block_formula", "1 - (1 - p)^blocks"),
                values=f"1 - (1 - {best.p_block:.3g})^{result.blocks}",
                result=f"{best.p_any_block:.3g}",
                source=SOURCE,
            ),
        ]
    return tuple(steps)
