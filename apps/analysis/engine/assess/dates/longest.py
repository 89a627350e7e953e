"""The longest interval that a permit, a law or the company allows."""

from ...base import Step
from ...dates import add_years
from ...messages import message, on_day
from ..history import counted_from, start_in_words
from ..inputs import InspectionKind, TankInputs
from ..policy import LongestIntervals
from ..verdict import Candidate


def _years(record: LongestIntervals, kind: InspectionKind) -> float | None:
    return {
        "internal": record.longest_internal_years,
        "external_thickness": record.longest_external_thickness_years,
        "external_visual": record.longest_external_visual_years,
    }.get(kind)


def longest_candidates(inputs: TankInputs, kind: InspectionKind) -> list[Candidate]:
    """The date by the shortest of the tank's, its product's and its site's; none if none is set."""
    holders: list[tuple[LongestIntervals, str]] = [
        (inputs.tank, message("dates.for_tank", "this tank")),
        (inputs.product, message("dates.for_product", "this product")),
        (inputs.policy, message("dates.for_site", "this site")),
    ]
    limits = [(years, record, whom) for record, whom in holders if (years := _years(record, kind))]
    if not limits:
        return []
    years, record, whom = min(limits, key=lambda limit: limit[0])
    source = record.longest_interval_source or message("dates.no_source", "source not recorded")
    start_on = counted_from(inputs, kind)
    due_on = add_years(start_on, years)
    if years == 1:
        span = message("assess.one_year", "1 year")
    else:
        span = message("assess.years", "{years:g} years", years=years)
    reason = message(
        "dates.longest_allowed",
        "At most {span} from {since} is allowed for {whom} ({source})",
        span=span,
        since=start_in_words(inputs, kind),
        whom=whom,
        source=source,
    )
    step = Step(
        label=message("dates.due", "Due"),
        values=message(
            "dates.start_plus_span", "{start_on} + {span}", start_on=start_on, span=span
        ),
        result=on_day(due_on),
        source=source,
    )
    return [Candidate(basis="longest_interval", due_on=due_on, reason=reason, steps=(step,))]
