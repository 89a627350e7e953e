"""A tank's list of mechanisms: the proposal with the engineer's choices, and its warnings."""

from ...messages import message
from ..inputs import TankInputs
from ..ledger import Ledger
from .acid import is_bare_in_acid, is_carbon_steel_in_acid
from .catalogue import CATALOGUE, examinations
from .proposal import Trigger, propose
from .terms import MECHANISMS, ListedMechanism, Mechanism

CRACKING: tuple[Mechanism, ...] = (
    "caustic_cracking",
    "ethanol_cracking",
    "chloride_cracking_inside",
    "chloride_cracking_outside",
)
ADDED = message("mechanism.added", "Added by the engineer")


def list_mechanisms(inputs: TankInputs) -> tuple[ListedMechanism, ...]:
    """Those that are proposed, dropped ones among them, and those that the engineer added."""
    proposed = propose(inputs)
    choices = inputs.mechanisms
    listed = []
    for name in MECHANISMS:
        if name not in proposed and name not in choices.added:
            continue
        trigger = proposed.get(name, Trigger(name, ADDED))
        reason = choices.dropped.get(name, "")
        listed.append(
            ListedMechanism(
                mechanism=name,
                name=CATALOGUE[name].name,
                status="dropped" if reason else "proposed" if name in proposed else "added",
                why=trigger.why,
                dropped_because=reason,
                susceptibility=trigger.susceptibility,
                seen_by_thickness=CATALOGUE[name].seen_by_thickness,
                examinations=examinations(
                    name,
                    stainless=inputs.tank.steel != "carbon",
                    insulated=inputs.tank.insulation != "none",
                ),
            )
        )
    return tuple(listed)


def warning_of(listed: ListedMechanism) -> str:
    """Why the dates are no safeguard against it; empty where that needs no warning."""
    if listed.applies and listed.mechanism in CRACKING:
        return message(
            "mechanism.cracking_not_covered",
            "{name} may occur ({why:lower}). Thickness says nothing about cracks, so the computed "
            "dates do not cover it: set an interval for its examinations.",
            name=listed.name,
            why=listed.why,
        )
    if listed.applies and listed.mechanism == "brittle_fracture":
        return message(
            "mechanism.brittle_not_covered",
            "Brittle fracture may occur ({why:lower}). Neither thickness nor the computed dates "
            "cover it: have it assessed, and again on any change of service.",
            why=listed.why,
        )
    return ""


def _note_acid(inputs: TankInputs, ledger: Ledger) -> None:
    choices = inputs.mechanisms
    reason = choices.acid_interval_reason or choices.dropped.get("acid_corrosion")
    undropped = choices.model_copy(update={"dropped": {}})
    if reason and is_carbon_steel_in_acid(inputs.model_copy(update={"mechanisms": undropped})):
        ledger.warn(
            "acid_interval_lifted",
            message(
                "mechanism.acid_interval_lifted",
                "EEMUA 159's interval for carbon steel in strong acid is not applied. "
                "The engineer's reason: {reason}",
                reason=reason,
            ),
        )
    if is_carbon_steel_in_acid(inputs) and not is_bare_in_acid(inputs):
        ledger.warn(
            "acid_behind_lining",
            message(
                "mechanism.acid_behind_lining",
                "The lining is taken to keep the acid from all the carbon steel. If it covers the "
                "floor only, or has outlived its life, EEMUA 159's group 1 applies.",
            ),
        )


def assess_mechanisms(inputs: TankInputs, ledger: Ledger) -> tuple[ListedMechanism, ...]:
    """The tank's list. Warns of what the dates do not cover, and notes what was dropped."""
    listed = list_mechanisms(inputs)
    for each in listed:
        if warning := warning_of(each):
            ledger.warn("mechanism_not_covered", warning)
        if not each.applies:
            dropped = message("mechanism.dropped", "dropped by the engineer")
            ledger.source(each.name, dropped, "recorded", each.dropped_because)
    _note_acid(inputs, ledger)
    return listed
