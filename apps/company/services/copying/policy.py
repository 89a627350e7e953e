"""Copies a policy. A company's rules travel apart from the facts of one place."""

from django.utils.translation import gettext as _

from apps.sites.log.write import save_record, snapshot
from apps.sites.models import Policy
from apps.sites.services import adopt_policy

from .wishes import Copy, Part, Sums, is_empty

RULES = (
    *("basis", "critical_zone_rule", "forecast_limit", "forecast_caps_date", "risk_edition"),
    *("risk_cap_lifted", "shortest_run_years", "shell_damage_model", "management_score"),
    *("frequency_scale_factor", "liner_factor", "printed_c37", "fire_reading"),
    *("leak_outage_days", "new_detection_days"),
)
PRICES = (
    *("risk_target_per_year", "cost_factor", "cost_per_injury", "outage_cost_per_day"),
    *("fines_per_leak", "fire_and_injury_cost", "leak_repair_cost", "subsoil_cleanup_per_m3"),
    *("groundwater_cleanup_per_m3", "lining_cost", "new_floor_cost_per_m2", "patch_cost"),
    *("cathodic_protection_cost", "double_bottom_cost_per_m2", "leak_detection_cost"),
    "storage_value_per_m3",
)
CONDITIONS = (
    *("climate", "wind_km_per_h", "atmosphere", "sensitivity", "leaves_dike", "stays_on_site"),
    *("stays_on_land", "people_per_hectare", "fire_protection"),
)
LOCAL_PRICES = ("equipment_cost_per_m2",)
DETECTION = ("detectable_loss_m3", "detection_days", "detection_reason")
# Who may approve what is each site's own decision.
NEVER_COPIED = ("allow_self_approval",)


def _take(copy: Copy, own: Policy, plain: tuple[str, ...], money: tuple[str, ...]) -> None:
    other = copy.source.policy
    values = {name: getattr(other, name) for name in plain}
    values |= {name: copy.money(getattr(other, name)) for name in money}
    for name, value in values.items():
        if not is_empty(value):
            setattr(own, name, value)


def copy_policy(copy: Copy) -> None:
    other, own = copy.source.policy, Policy.objects.get(site=copy.target)
    before = snapshot(own)
    if Part.POLICY in copy.parts:
        _take(copy, own, RULES, PRICES)
        copy.longest_intervals(other, own)
        if copy.sums == Sums.TAKE_CURRENCY:
            own.currency = other.currency
    if Part.CONDITIONS in copy.parts:
        _take(copy, own, CONDITIONS, LOCAL_PRICES)
        if other.detectable_loss_m3 or other.detection_days:
            # One reason explains both figures, so the three go together.
            for name in DETECTION:
                setattr(own, name, getattr(other, name))
    if snapshot(own) == before:
        return
    if not other.adopted:
        copy.notes.append(_("The other site's policy is not adopted: its values are assumed."))
    if own.adopted:
        copy.notes.append(_("Copying adopts the changed policy in your name."))
        adopt_policy(copy.actor, own)
    else:
        copy.notes.append(_("The policy stays assumed until you have checked and adopted it."))
        save_record(copy.actor, own)
