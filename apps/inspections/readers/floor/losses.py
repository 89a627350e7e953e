"""From a floor survey's columns of readings to metal lost, in mm."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message

from ..errors import Question
from ..limits import MAX_FLOOR_MM
from ..tables.body import Body
from ..tables.candidates import (
    earlier_question,
    limit_question,
    may_be_limit,
    says_measured,
    year_of,
)
from ..tables.columns import Column
from ..tables.facts import Facts
from ..tables.quantities import settle_quantities, typical_share
from ..tables.readings import Measured, check_not_inches, measure, unit_question
from ..units import MM_PER, UNITS, WALL_UNITS
from ..words.numbers import Form

OFFERED = (*WALL_UNITS, "percent", "fraction")
# Rounding, and the play between two instruments.
TOLERANCE_MM = 0.051
DISAGREEMENT_MM = 0.3


@dataclass
class Losses:
    """One column. A row that is `present` with a NaN loss was scanned with nothing reported."""

    column: Column
    loss_mm: np.ndarray
    present: np.ndarray
    hole: np.ndarray
    threshold_mm: np.ndarray | None  # from cells such as "<20"


def read_losses(body: Body, facts: Facts, nominal_mm: np.ndarray) -> list[Losses]:
    columns = settle_quantities(body, facts, nominal_mm)
    measured = [
        measure(body, column, _fallback_unit(body, column, facts, nominal_mm), OFFERED)
        for column in columns
    ]
    measured = _without_nominal_column(body, measured, nominal_mm)
    measured = _usable_without_nominal(body, measured, nominal_mm)
    losses = [_losses(body, column, nominal_mm) for column in measured]
    if not body.table.options.first_rules:
        _check_walls_against_losses(body, losses)
    _let_one_quantity_decide(body, losses, measured)
    for found, column in zip(losses, measured, strict=True):
        cause = _("%s is negative: neither a thickness nor a loss can be.")
        negative = (column.value < 0) & found.present
        body.fault(negative, column.column, lambda place, c=column, m=cause: m % c.shown(place))  # type: ignore[misc]
    return losses


def _fallback_unit(body: Body, column: Column, facts: Facts, nominal_mm: np.ndarray) -> str | None:
    if column.unit or facts.unit:
        return column.unit or facts.unit
    others = {c.unit for c in body.table.having("nominal", column.role)} - {None}
    if len(others) == 1:
        return others.pop()
    if column.role == "remaining":
        stated = body.table.column("unit") or body.numbers[column.index].unit.any()
        if not stated and 0.3 <= typical_share(body, column, nominal_mm) <= 1.25:
            text = _("No unit is stated. Only mm fits the nominal thickness, so mm was used.")
            body.table.report.warn("unit_inferred", text)
            return "mm"
    return None


def _without_nominal_column(
    body: Body, measured: list[Measured], nominal_mm: np.ndarray
) -> list[Measured]:
    """Beside a column of loss, a bare "Thickness" may be the plate's nominal thickness."""
    lost = [m for m in measured if m.column.role == "loss"]
    kept = []
    for candidate in measured:
        column = candidate.column
        is_bare = column.role == "remaining" and column.phrase.is_just("thickness", "plate floor")
        is_dated = year_of(column) and not body.table.options.first_rules
        if lost and is_bare and not is_dated and not column.role_chosen:
            loss = np.fmax.reduce([np.fmax(m.mm, m.share * nominal_mm) for m in lost])
            excess = candidate.mm + loss - nominal_mm
            if (excess > DISAGREEMENT_MM).any():
                if (np.abs(candidate.mm - nominal_mm) > 2 * TOLERANCE_MM).any():
                    cause = _("is this the thickness that remains, or the nominal thickness?")
                    raise body.table.role_question(cause, column, "remaining", "nominal")
                column.role = "nominal"
                continue
        kept.append(candidate)
    return kept


def _usable_without_nominal(
    body: Body, measured: list[Measured], nominal_mm: np.ndarray
) -> list[Measured]:
    """Where the nominal is unknown, only a depth can be used; ask if a row has none."""
    unknown = np.isnan(nominal_mm)
    if not unknown.any():
        return measured
    depths = [~np.isnan(m.mm) for m in measured if m.column.role == "loss"]
    has_depth = np.logical_or.reduce([np.zeros_like(unknown), *depths])
    for column in measured:
        needs = ~np.isnan(column.share if column.column.role == "loss" else column.value)
        needs = unknown & ((needs & (column.form != Form.BELOW)) | (column.form == Form.HOLE))
        if (needs & ~has_depth).any():
            raise nominal_question(body, needs & ~has_depth, column.column)
        body.warn(
            needs, "no_nominal", _("the depth was used, as the nominal thickness is unknown.")
        )
        column.value = np.where(needs, np.nan, column.value)
        column.form = np.where(needs, np.int8(Form.BLANK), column.form)
    return measured


def nominal_question(body: Body, where: np.ndarray, column: Column | None) -> Question:
    cause = _("the nominal thickness is needed to turn this into a loss, and is not known.")
    row = body.rows[where.argmax()]
    return Question(cause, "nominal_mm", row=row, column=column.name if column else None)


def _losses(body: Body, measured: Measured, nominal_mm: np.ndarray) -> Losses:
    column, form = measured.column, measured.form
    mm = np.fmax(measured.mm, measured.share * nominal_mm)
    is_loss = column.role == "loss"
    # "<20" of loss and ">6" of wall both say that there was nothing to report.
    better, worse = (Form.BELOW, Form.ABOVE) if is_loss else (Form.ABOVE, Form.BELOW)
    if is_loss:
        _check_depth_unit(body, measured, nominal_mm)
        _check_most(body, measured, mm, nominal_mm, nominal_mm + TOLERANCE_MM)
        body.warn(form == Form.BAND, "band", _("a band of loss was read at its upper end."))
    else:
        check_not_inches(body, measured, 1.25 * nominal_mm)
        _check_most(body, measured, mm, nominal_mm, 2 * nominal_mm)
        body.fault(form == Form.BAND, column, lambda place: _("give one thickness, not a range."))
    loss = np.minimum(mm, np.fmin(nominal_mm, MAX_FLOOR_MM)) if is_loss else nominal_mm - mm
    hole = form == Form.HOLE
    loss[hole] = nominal_mm[hole]
    body.warn(form == worse, "bound", _("a bound was read as the value; the loss may be deeper."))
    body.warn(
        form == Form.LOST, "no_reading", _("a lost signal or a missing reading was left out.")
    )
    unreported = form == better
    threshold = np.where(unreported, loss, np.nan) if unreported.any() else None
    loss[unreported] = np.nan
    present = ~np.isnan(loss) | unreported | (form == Form.NOTHING)
    return Losses(column, loss.round(6) + 0.0, present, hole, threshold)


def _check_most(
    body: Body, measured: Measured, mm: np.ndarray, nominal_mm: np.ndarray, most_mm: np.ndarray
) -> None:
    def cause(place: int) -> str:
        value = measured.shown(place)
        if np.isnan(nominal_mm[place]):
            return _("%s is more than any floor is thick.") % value
        if measured.column.role == "loss":
            return message(
                "read.loss_over_nominal",
                "a loss of {value} is more than the nominal {nominal_mm:.4g mm}.",
                value=value,
                nominal_mm=nominal_mm[place],
            )
        return message(
            "read.twice_nominal",
            "{value} is more than twice the nominal {nominal_mm:.4g mm}.",
            value=value,
            nominal_mm=nominal_mm[place],
        )

    too_much = mm > np.where(np.isnan(most_mm), MAX_FLOOR_MM, most_mm)
    if measured.column.role == "loss":
        too_much |= measured.share > 1 + 1e-9
    body.fault(too_much, measured.column, cause)


def _check_depth_unit(body: Body, measured: Measured, nominal_mm: np.ndarray) -> None:
    """Shallow depths may be true mm, so only those that no gauge would report are asked about."""
    if measured.column.unit_chosen:
        return
    in_inches = (measured.unit == UNITS.index("in")) & (measured.value > 1) & np.isnan(nominal_mm)
    if in_inches.any():
        place = int(in_inches.argmax())
        cause = _("%s is too deep for a floor; it looks like mm.") % measured.shown(place)
        raise unit_question(cause, measured.column, ("mm", "in"), body.rows[place])
    in_mm = (measured.unit == UNITS.index("mm")) & (measured.value > 0)
    depths = measured.value[in_mm]
    if not len(depths) or (depths * MM_PER["in"] > np.fmin(nominal_mm[in_mm], 12.7) + 0.1).any():
        return
    cause = _("depths of no more than %.6g look like inches, not mm.") % depths.max()
    if depths.max() < 0.2 or (np.abs(depths.round(2) - depths) > 1e-9).any():
        raise unit_question(cause, measured.column, ("mm", "in"), body.rows[in_mm.argmax()])
    body.warn(in_mm, "very_shallow", cause + " " + _("They were read as mm."))


def _check_walls_against_losses(body: Body, losses: list[Losses]) -> None:
    """A wall overrides the loss beside it, so one that may be a limit or old must agree with it."""
    depths = [found.loss_mm for found in losses if found.column.role == "loss"]
    for wall in losses if depths else ():
        column = wall.column
        if column.role != "remaining" or column.role_chosen or body.table.options.quantity:
            continue
        apart_mm = np.abs(wall.loss_mm - np.fmax.reduce(depths))
        if 2 * (apart_mm > DISAGREEMENT_MM).sum() > (apart_mm >= 0).sum():
            if year_of(column):
                raise earlier_question(body.table, column)
            if may_be_limit(column) or not says_measured(column):
                raise limit_question(body.table, column)
            deeper = np.fmax.reduce(depths) > wall.loss_mm + DISAGREEMENT_MM
            has_pits = any(c.phrase.has("defect") for c in body.table.having("loss"))
            if has_pits and 2 * deeper.sum() > (apart_mm >= 0).sum():
                cause = _(
                    "the losses beside this are deeper. Is it the thickness under them? If it is "
                    "that of the plate around them, leave it out."
                )
                raise body.table.role_question(cause, column, "remaining")


def _rank(measured: Measured) -> tuple[bool, bool]:
    """The lowest rank decides."""
    is_share = np.isnan(measured.mm).all() and not np.isnan(measured.value).all()
    return measured.column.role == "loss", bool(is_share)


def _let_one_quantity_decide(body: Body, losses: list[Losses], measured: list[Measured]) -> None:
    """A row may give one spot in several ways: wall beats depth, and a length beats a share."""
    ranks = [_rank(column) for column in measured]
    decided = np.full(len(body.rows), np.nan)
    said = np.zeros(len(body.rows), bool)
    for rank in sorted(set(ranks)) if len(set(ranks)) > 1 else ():
        group = [found for found, own in zip(losses, ranks, strict=True) if own == rank]
        for found in group:
            body.warn(
                found.loss_mm > decided + DISAGREEMENT_MM,
                "columns_disagree",
                _("%s shows a deeper loss than the column that was used.") % found.column.name,
            )
            found.present &= found.hole | (np.isnan(decided) & ~(said & np.isnan(found.loss_mm)))
        for found in group:
            decided = np.fmax(decided, np.where(found.present, found.loss_mm, np.nan))
            said |= found.present
