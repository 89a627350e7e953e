from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.forms import Group, RecordForm, names_in
from apps.tanks.models import Tank

from .models import DominoSettings, ExplosionSource, FragmentSource, TankExposure
from .models.position import POSITION

EXPLOSION_GROUPS: list[Group] = [
    ("", ["name", "frequency_per_year", "described_by", *POSITION, "tank"]),
    (_("If a vapour cloud"), ["cloud_m3", "strength"]),
    (_("If a mass of TNT"), ["tnt_kg"]),
    (_("If the blast at the tank is known"), ["overpressure_kpa", "duration_ms"]),
    (_("Shape and uncertainty"), ["signature", "overpressure_cov", "duration_cov", "notes"]),
]
FRAGMENT_GROUPS: list[Group] = [
    ("", ["name", "frequency_per_year", "tank"]),
    (
        _("A steel tube or rod that strikes end-on"),
        ["diameter_m", "length_m", "wall_mm", "speed_m_s"],
    ),
    (_("Where it comes from"), [*POSITION, "reach_m", "hit_probability"]),
    (_("Uncertainty"), ["speed_cov", "size_cov", "notes"]),
]
EXPOSURE_GROUPS: list[Group] = [
    (_("Position"), POSITION),
    (_("Fill in service"), ["fill_low_percent", "fill_high_percent"]),
]
SETTINGS_GROUPS: list[Group] = [
    (
        _("What counts as damage"),
        ["buckling_criterion", "amplification_limit", "tilt_limit_rad", "static_modes_count"],
    ),
    (
        _("The shell"),
        ["youngs_modulus_mpa", "end_fixity", "dynamic_increase", "damping_ratio", "liquid_credit"],
    ),
    (_("Fragments"), ["perforation_model", "impact_at_top"]),
    (_("Sampling"), ["thickness_cov", "yield_cov", "samples"]),
]


class PlacedForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A grid reference needs more than the six figures that other quantities show.
        for name in POSITION:
            if (value_si := self._initial_si[name]) is not None:
                self.initial[name] = round(self._units[name].from_si(value_si), 2)


class SourceForm(PlacedForm):
    def prepare(self) -> None:
        self.limit_choices("tank", Tank.objects.filter(site=self.instance.site_id))


class ExplosionForm(SourceForm):
    groups = EXPLOSION_GROUPS

    class Meta:
        model = ExplosionSource
        fields = names_in(EXPLOSION_GROUPS)


class FragmentForm(SourceForm):
    groups = FRAGMENT_GROUPS

    class Meta:
        model = FragmentSource
        fields = names_in(FRAGMENT_GROUPS)


class ExposureForm(PlacedForm):
    groups = EXPOSURE_GROUPS

    class Meta:
        model = TankExposure
        fields = names_in(EXPOSURE_GROUPS)


class SettingsForm(RecordForm):
    groups = SETTINGS_GROUPS

    class Meta:
        model = DominoSettings
        fields = names_in(SETTINGS_GROUPS)
