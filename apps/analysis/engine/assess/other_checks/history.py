"""A part's name, the reading that governs it, and its corrosion rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from ...api653.rates import corrosion_rate, remaining_life_years
from ...base import Step
from ...dates import add_years, years_between
from ...messages import message
from ..history import LEAST_LOSS_MM, end_in_words, rate_in_words, same_outage
from ..inputs import TankInputs
from ..phrases import exact_rate_in_words, years_in_words
from .terms import Check, CheckedPart, PartKind, PartReading

KIND_NAMES: dict[PartKind, str] = {
    "nozzle": message("check.nozzle", "Nozzle"),
    "manway": message("check.manway", "Manway"),
    "sump": message("check.sump", "Sump"),
    "deck": message("check.deck", "Floating-roof deck"),
    "pontoon": message("check.pontoon", "Pontoon"),
    "roof_pit": message("check.roof_pit", "Floating-roof pit"),
    "seal_gap": message("check.seal_gap", "Rim seal gap"),
    "shell_pits": message("check.shell_pits", "Scattered pits"),
    "plumbness": message("check.plumbness", "Plumbness"),
    "roundness": message("check.roundness", "Roundness at the base"),
    "upper_roundness": message("check.upper_roundness", "Roundness higher up"),
    "peaking": message("check.peaking", "Peaking"),
    "banding": message("check.banding", "Banding"),
}
# Each survey of these takes in the whole shell, wherever its stations stand.
SURVEYED_WHOLE = ("plumbness", "roundness", "upper_roundness", "seal_gap")


def part_name(part: CheckedPart) -> str:
    name = KIND_NAMES[part.kind]
    if part.name and part.kind != "roof_pit":
        name = message("check.named", "{kind} {name}", kind=name, name=part.name)
    if place := part.name if part.kind == "roof_pit" else part.piece:
        name = message("check.placed", "{name} ({place})", name=name, place=place)
    if part.kind == "shell_pits" and part.course:
        name = message(
            "check.on_course", "{name} on shell course {number}", name=name, number=part.course
        )
    return name


def limit_source(part: CheckedPart) -> str:
    if not part.limit_source:
        return message("check.owners_limit", "The owner's limit")
    return message("check.owners_limit_from", "The owner's limit: {text}", text=part.limit_source)


def shell_plumbness(inputs: TankInputs) -> CheckedPart:
    """That of the shell itself. One with a name is of a roof column, or the like."""
    own = (part for part in inputs.parts if part.kind == "plumbness" and not part.name)
    return next(own, CheckedPart(kind="plumbness"))


def _is_covered(part: CheckedPart, reading: PartReading) -> bool:
    return reading.repaired or reading.inspected_on <= (part.repaired_on or date.min)


def _spot(part: CheckedPart, reading: PartReading) -> str:
    return "" if part.kind in SURVEYED_WHOLE else "".join(reading.location.casefold().split())


def own_readings(part: CheckedPart) -> list[PartReading]:
    """Those of the part that is in service, oldest first."""
    own = (one for one in part.readings if one.inspected_on >= (part.in_service_on or date.min))
    return sorted(own, key=lambda one: one.inspected_on)


def valid_readings(part: CheckedPart) -> list[PartReading]:
    """Each spot's last readings since any repair. A reading elsewhere does not clear a spot."""
    readings = [one for one in own_readings(part) if not _is_covered(part, one)]
    last_on = {_spot(part, one): one.inspected_on for one in readings}
    if part.kind in SURVEYED_WHOLE:
        return [one for one in readings if one.inspected_on == last_on[""]]
    # Metal does not grow back: only a repair undoes a hole.
    return [
        one
        for one in readings
        if same_outage(one.inspected_on, last_on[_spot(part, one)])
        or (one.value_mm == 0 and part.kind not in ("peaking", "banding"))
    ]


def without_readings(part: CheckedPart) -> Check:
    name = part_name(part)
    if part.repaired_on or own_readings(part):
        reason = message(
            "check.repaired", "{name} was repaired, and has not been measured since", name=name
        )
        return Check(kind=part.kind, name=name, status="repaired", reason=reason)
    reason = message("check.no_reading", "{name} has no reading", name=name)
    return Check(kind=part.kind, name=name, status="needs_data", reason=reason)


@dataclass(frozen=True)
class Thinning:
    """A part's thinnest reading, and its rate if that can be known."""

    least: PartReading
    rate_mm_per_year: float | None
    steps: tuple[Step, ...]
    valid: tuple[PartReading, ...]

    def reaches_on(self, limit_mm: float) -> date | None:
        if self.rate_mm_per_year is None:
            return None
        rate = self.rate_mm_per_year
        return min(
            add_years(one.inspected_on, remaining_life_years(one.value_mm, limit_mm, rate))
            for one in self.valid
        )

    def life_steps(self, limit_mm: float) -> tuple[Step, ...]:
        if self.rate_mm_per_year is None:
            return self.steps
        years = remaining_life_years(self.least.value_mm, limit_mm, self.rate_mm_per_year)
        life = Step(
            label=message("check.life", "Remaining life from {day}", day=self.least.inspected_on),
            formula=message("shell.life_formula", "(thickness - limit) / rate"),
            values=f"({self.least.value_mm:.2f} - {limit_mm:.2f}) / {self.rate_mm_per_year:.4f}",
            result=years_in_words(years),
        )
        return (*self.steps, life)

    def with_outlook(self, reason: str, limit_mm: float) -> str:
        """Adds when the limit is reached, where a rate is known."""
        day = self.reaches_on(limit_mm)
        if day is None:
            return reason
        when = end_in_words(day, years_between(self.least.inspected_on, day))
        rate = rate_in_words(self.rate_mm_per_year or 0)
        if limit_mm == 0:
            return message(
                "check.goes_through",
                "{reason}; at {rate} it goes through {when}",
                reason=reason,
                rate=rate,
                when=when,
            )
        return message(
            "check.reaches_limit",
            "{reason}; at {rate} it reaches {limit_mm:.2f mm} {when}",
            reason=reason,
            rate=rate,
            limit_mm=limit_mm,
            when=when,
        )


Span = tuple[float, float, float]  # a thickness, a later one, and the years between


def _short_spans(part: CheckedPart, valid: Sequence[PartReading]) -> list[Span]:
    """Of each spot, from its reading before."""
    by_spot: dict[str, list[PartReading]] = {}
    for one in own_readings(part):
        if not _is_covered(part, one):
            by_spot.setdefault(_spot(part, one), []).append(one)
    counted = set(valid)
    spans = []
    for readings in by_spot.values():
        now = min(filter(counted.__contains__, readings), key=lambda one: one.value_mm)
        before = [one for one in readings if not same_outage(one.inspected_on, now.inspected_on)]
        if before:
            then = max(before, key=lambda one: (one.inspected_on, -one.value_mm))
            years = years_between(then.inspected_on, now.inspected_on)
            spans.append((then.value_mm, now.value_mm, years))
    return spans


def thinning_of(part: CheckedPart, nominal_mm: float | None, since: date) -> Thinning | None:
    """The greater of the long- and short-term rates. A repair keeps the rate that led to it."""
    valid = valid_readings(part)
    if not valid:
        return None
    long_spans = [
        (nominal_mm, one.value_mm, years_between(since, one.inspected_on))
        for one in (*valid, *(one for one in own_readings(part) if _is_covered(part, one)))
        if nominal_mm and not same_outage(since, one.inspected_on)
    ]
    terms = (
        (message("check.long_term", "Long-term rate"), long_spans),
        (message("check.short_term", "Short-term rate"), _short_spans(part, valid)),
    )
    rates = []
    steps = []
    for label, spans in terms:
        if spans:
            rate, (then_mm, now_mm, years) = max((span_rate(span), span) for span in spans)
            rates.append(rate)
            steps.append(
                Step(
                    label=label,
                    formula=message("check.rate_formula", "max(before - now, 0.1) / years"),
                    values=f"max({then_mm:.2f} - {now_mm:.2f}, {LEAST_LOSS_MM}) / {years:.2f}",
                    result=exact_rate_in_words(rate),
                )
            )
    least = min(valid, key=lambda one: one.value_mm)
    return Thinning(least, max(rates, default=None), tuple(steps), tuple(valid))


def span_rate(span: Span) -> float:
    """A loss too small for a gauge to tell is no proof of an endless life."""
    then_mm, now_mm, years = span
    return corrosion_rate(max(then_mm - now_mm, LEAST_LOSS_MM), years)
