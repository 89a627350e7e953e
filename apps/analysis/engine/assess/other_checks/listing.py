"""Makes every one of the other checks, and says what they mean for the dates."""

from collections.abc import Sequence
from datetime import date
from typing import get_args

from ...messages import message
from ..condition import Condition
from ..details import SettlementDetail
from ..ledger import Ledger
from ..phrases import as_sentence
from .distortion import check_distortion, check_tilt
from .fracture import check_fracture
from .pits import check_pits
from .terms import THICKNESS_KINDS, Check, CheckedPart, CheckStatus
from .thin_parts import check_thin_part
from .wind import check_wind

NEEDS_ACTION = "needs_assessment"
STATUSES: tuple[CheckStatus, ...] = get_args(CheckStatus)


def check_part(cautious: Condition, favourable: Condition, part: CheckedPart) -> Check:
    inputs = cautious.inputs
    if part.kind not in THICKNESS_KINDS:
        return check_distortion(inputs, part)
    pairs = zip(cautious.courses, favourable.courses, strict=True)
    courses = next((pair for pair in pairs if pair[0].number == part.course), None)
    check = check_pits if part.kind == "shell_pits" else check_thin_part
    return check(inputs, part, courses)


def other_checks(
    cautious: Condition, favourable: Condition, settlement: SettlementDetail | None, ledger: Ledger
) -> tuple[Check, ...]:
    """The worst first. A check rejects only if it fails under favourable assumptions too."""
    inputs = cautious.inputs
    # A limit for a shape that nobody has measured is no check yet.
    parts = [part for part in inputs.parts if part.readings or part.kind in THICKNESS_KINDS]
    made = (
        *(
            check_part(cautious, favourable, part).model_copy(update={"part_name": part.name})
            for part in parts
        ),
        check_tilt(inputs, settlement),
        check_wind(inputs, ledger),
        check_fracture(cautious, favourable),
    )
    return _worst_first([check for check in made if check])


def _worst_first(checks: Sequence[Check]) -> tuple[Check, ...]:
    return tuple(sorted(checks, key=lambda check: STATUSES.index(check.status)))


def with_repairs_due(checks: Sequence[Check], internal_on: date) -> tuple[Check, ...]:
    """A floating roof's pit that goes through by the next internal inspection is to be repaired."""

    def is_due(check: Check) -> bool:
        is_open_pit = check.kind == "roof_pit" and check.status == "passes"
        return is_open_pit and check.fails_on is not None and check.fails_on <= internal_on

    return _worst_first(
        [one.model_copy(update={"status": "repair"}) if is_due(one) else one for one in checks]
    )


def action_in_words(check: Check) -> str:
    if check.status == "repair":
        return message("check.to_repair", "Needs a repair. {reason}", reason=check.reason)
    return message("check.to_assess", "Needs an assessment. {reason}", reason=check.reason)


def note_checks(checks: Sequence[Check], ledger: Ledger) -> None:
    """Warns of each that needs work. An answer on brittle fracture replaces the general warning."""
    if any(one.kind == "brittle_fracture" and one.status != "needs_data" for one in checks):
        ledger.warnings = [
            warning
            for warning in ledger.warnings
            if getattr(warning.message, "code", "") != "mechanism.brittle_not_covered"
        ]
    for check in checks:
        if check.needs_action:
            ledger.warn(NEEDS_ACTION, as_sentence(action_in_words(check)))
