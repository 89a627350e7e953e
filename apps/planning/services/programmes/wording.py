"""A programme's reasons in words: why an outage is early or late, and which limits are broken."""

from collections.abc import Sequence
from datetime import date

from apps.analysis.engine.messages import joined, message
from apps.core.messages import full_stop

from ...models.programme import Slot
from ...optimiser.figures import Breach, Figures
from ...optimiser.plan import Opening
from ...optimiser.problem import Problem, season_of

MOST_TAGS_NAMED = 8


def _named(tags: Sequence[str]) -> str:
    named = joined(tags[:MOST_TAGS_NAMED])
    if len(tags) <= MOST_TAGS_NAMED:
        return named
    more = len(tags) - MOST_TAGS_NAMED
    return message("programme.more_tags", "{tags} and {more:d} more", tags=named, more=more)


def _quarter(day: date) -> str:
    return message(
        "programme.quarter", "Q{quarter:d} {year:d}", quarter=season_of(day), year=day.year
    )


def _broken(breach: Breach, currency: str) -> str:
    limit = breach.limit
    quarter = _quarter(limit.on)
    if limit.kind == "budget":
        return message(
            "programme.over_budget",
            "The budget of {year:d} is {allowed:,.0f} {currency}, and {needed:,.0f} is needed",
            year=limit.on.year,
            allowed=limit.allowed,
            currency=currency,
            needed=breach.needed,
        )
    if limit.kind == "tanks_out":
        return message(
            "programme.too_many_out",
            "The limit on tanks out of service at once is {allowed:,.0f}, and {quarter} needs "
            "{needed:,.0f}",
            allowed=limit.allowed,
            quarter=quarter,
            needed=breach.needed,
        )
    if limit.kind == "season":
        return message(
            "programme.barred_season",
            "An outage from {quarter} falls in a barred season",
            quarter=quarter,
        )
    if limit.allowed < 0:
        return message(
            "programme.never_enough_capacity",
            "{product} is {short_m3:,.0f m³} under its minimum capacity with every tank in service",
            product=limit.product,
            short_m3=-limit.allowed,
        )
    return message(
        "programme.under_capacity",
        "{product} falls {short_m3:,.0f m³} under its minimum capacity in {quarter}",
        product=limit.product,
        short_m3=breach.needed - limit.allowed,
        quarter=quarter,
    )


def _breach(breach: Breach, currency: str) -> str:
    broken = _broken(breach, currency)
    if not breach.tags:
        return full_stop(broken)
    return message(
        "programme.breach", "{broken} ({tags}).", broken=broken, tags=_named(breach.tags)
    )


def breaches(figures: Figures, currency: str) -> list[str]:
    return list(dict.fromkeys(_breach(breach, currency) for breach in figures.breaches))


def _obstacle(breach: Breach, currency: str) -> str:
    broken = _broken(breach, currency)
    if not breach.tags:
        return full_stop(broken)
    return message(
        "programme.obstacle", "{broken}, with {tags}.", broken=broken, tags=_named(breach.tags)
    )


def _why_late(opening: Opening, fixed_by: str, currency: str) -> list[str]:
    if fixed_by == Slot.Fixed.PIN:
        return [message("programme.pinned_late", "It is pinned to a day after its due date.")]
    if opening.obstacles:
        return list(dict.fromkeys(_obstacle(each, currency) for each in opening.obstacles))
    no_room = message(
        "programme.no_room",
        "Its other outages leave no room: they last long, or must be a year apart.",
    )
    return [no_room]


def explanation(opening: Opening, fixed_by: str, problem: Problem, currency: str) -> str:
    """Why an outage is not on its due date, or nothing if it is."""
    if fixed_by == Slot.Fixed.OPEN:
        return message("programme.open", "Taken to be out from today for a whole outage.")
    if fixed_by == Slot.Fixed.UNFIT:
        return message(
            "programme.unfit", "It is taken out of service at once, whatever the limits."
        )
    if opening.early_for == "risk":
        return message(
            "programme.early_for_risk",
            "Early: the expected loss of waiting is more than the cost of the outage.",
        )
    if opening.early_for == "limits":
        return message("programme.early_for_limits", "Early, to keep within the limits.")
    reasons: list[str] = []
    if opening.due_on < problem.starts_on:
        reasons.append(message("programme.overdue", "Already overdue."))
    if opening.quarters_late:
        reasons += _why_late(opening, fixed_by, currency)
    return joined(reasons, " ") if reasons else ""


def early_by_api581() -> str:
    return message(
        "programme.early_by_api581",
        "Early, on API 581's frequency for lack of a forecast. That overstates the loss.",
    )


def on_measured_date(rest: str) -> str:
    """Marks the explanation of an outage whose date in force is past for want of data."""
    mark = message("programme.on_measured_date", "Needs data: planned on its measured date.")
    return joined([mark, rest], " ") if rest else mark


def note_on(tags: Sequence[str], note: str, tank_count: int) -> str:
    """An assumption, with the tanks for which it was made."""
    if tank_count > 1 and len(tags) == tank_count:
        return message("programme.note_on_all", "{note}: every tank.", note=note)
    return message("programme.note", "{note}: {tags}.", note=note, tags=_named(tags))
