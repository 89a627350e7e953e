"""The operator's own date, which stands in for the cautious one until the first approval."""

from datetime import date

from apps.inspections.models import OwnDate, Upload

from ..engine.messages import message
from ..models import ComputedDate, DateBasis


def why_set_aside(
    own: OwnDate, computed: ComputedDate, inspected_on: date | None, *, fit: bool, approved: bool
) -> str:
    """Why the own date does not count; or nothing. `inspected_on` is the last of its kind."""
    # Becoming unfit never puts a date back, so an own date that is the earlier one stays.
    if not fit and own.due_on >= computed.due_on:
        return message("own_date.unfit", "The tank is not fit for service")
    if approved:
        return message("own_date.approved", "The tank's first approval ended the own date")
    if inspected_on and (inspected_on > (own.counted_from or date.min)):
        return message(
            "own_date.inspected", "The inspection of {day} ended the own date", day=inspected_on
        )
    if own.due_on <= computed.counted_from:
        return message(
            "own_date.before_cycle",
            "The own date is not after {day}, from which the next inspection is counted",
            day=computed.counted_from,
        )
    if computed.longest_on and computed.longest_on < min(own.due_on, computed.measured_on):
        return message(
            "own_date.too_long",
            "The longest interval allowed ends on {day}",
            day=computed.longest_on,
        )
    return ""


def _source(upload: Upload | None) -> str:
    if upload is None:
        return message("own_date.typed", "as typed in")
    return message("own_date.imported", "from the register {file}", file=upload.file.name)


def with_own_date(computed: ComputedDate, own: OwnDate) -> ComputedDate:
    """The own date in place of the cautious one, or else the measured date if that is earlier.

    The measured date keeps every cap, so no own date passes one.
    """
    if own.due_on <= computed.measured_on:
        reason = message(
            "own_date.reason", "The operator's own date, {source}", source=_source(own.upload)
        )
        changes = {"due_on": own.due_on, "basis": DateBasis.OWN_DATE.value, "reason": reason}
    else:
        reason = message(
            "own_date.measured_earlier",
            "{reason}, which is before the operator's own date of {day}, {source}",
            reason=computed.measured_reason or computed.reason,
            day=own.due_on,
            source=_source(own.upload),
        )
        basis = computed.measured_basis or computed.basis
        changes = {"due_on": computed.measured_on, "basis": basis, "reason": reason}
    return computed.model_copy(update={"measured_due_on": computed.measured_on, **changes})
