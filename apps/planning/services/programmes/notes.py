"""What a programme had to assume, each said once for all the tanks that it holds for."""

from apps.analysis.engine.messages import message

RETURNING = message(
    "programme.returning",
    "Out of service and inspected, so taken to return when the outage's days end",
)
PIN_OVERRULED = message(
    "programme.pin_overruled", "Out of service at once, so the pin is set aside"
)
PIN_LAPSED = message(
    "programme.pin_lapsed", "The pinned day has passed or cannot be kept, so is set aside"
)
NO_CAPACITY = message("programme.no_capacity", "No capacity is known, so none counts as in service")
NO_RISK = message("programme.no_risk", "Not assessed for risk, so left out of the expected loss")
LOSS_ON_OPEN_FACTS = message(
    "programme.loss_on_open_facts",
    "Its expected loss rests on facts not yet entered, so is left out and does not bring its "
    "outage forward",
)
NO_FORECAST = message(
    "programme.no_forecast",
    "No forecast, so the expected loss uses API 581's frequency, which overstates it",
)
ON_MEASURED_DATE = message(
    "programme.on_measured_dates", "Needs data, so planned on its measured date"
)
MAY_MOVE_LATER = message(
    "programme.may_move_later", "Needs data, with which its due date may be later"
)
LEFT_OUT = message("programme.left_out", "Left out of the programme, for lack of a due date")
REPAIRS_ASSUMED = message(
    "programme.repairs_assumed",
    "The next outage is taken to repair the tank for a longer run than its present one",
)
JOBS_UNPRICED = message("programme.jobs_unpriced", "Some open jobs have no cost, and count as 0")
REPAIR_UNPRICED = message(
    "programme.repair_unpriced", "Not fit for service, but no job prices its repair"
)
JOBS_WAIT = message(
    "programme.jobs_wait", "Open jobs wait for an outage after these years, and are not counted"
)
EXTERNAL_ASSUMED = message(
    "programme.external_assumed",
    "An external inspection has a placeholder's price, which is not taken off the budget",
)


def days_assumed(days: int) -> str:
    return message(
        "programme.days_assumed", "An outage is assumed to take {days:d} days", days=days
    )


def cost_assumed(cost: float, currency: str) -> str:
    return message(
        "programme.cost_assumed",
        "An outage is assumed to cost {cost:,.0f} {currency}",
        cost=cost,
        currency=currency,
    )


SPLIT_ASSUMED = message(
    "programme.split_assumed", "The split into cleaning, inspection and repair is assumed"
)
