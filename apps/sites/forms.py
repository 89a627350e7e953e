from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm, RecordForm, names_in, style_fields
from apps.core.units import UnitSystem

from .models import LONGEST_INTERVAL_FIELDS, Membership, Policy, Role, Site, User

DETECTION_FIELDS = ["detectable_loss_m3", "detection_days", "detection_reason"]
POLICY_GROUPS = (
    (
        _("Dates"),
        [
            "basis",
            "climate",
            "critical_zone_rule",
            "wind_km_per_h",
            "forecast_limit",
            "forecast_caps_date",
            "allow_self_approval",
        ],
    ),
    (_("Longest intervals"), LONGEST_INTERVAL_FIELDS),
    (
        _("Risk"),
        [
            "risk_edition",
            "risk_target_per_year",
            "shortest_run_years",
            "shell_damage_model",
            "atmosphere",
            "management_score",
            "frequency_scale_factor",
            "liner_factor",
            "risk_cap_lifted",
            "printed_c37",
        ],
    ),
    (_("Spills"), ["sensitivity", "leaves_dike", "stays_on_site", "stays_on_land"]),
    (_("Leak detection"), DETECTION_FIELDS),
    (
        _("Fire after a shell leak"),
        [
            "people_per_hectare",
            "cost_per_injury",
            "equipment_cost_per_m2",
            "fire_protection",
            "fire_reading",
        ],
    ),
    (
        _("Costs of a leak"),
        [
            "currency",
            "cost_factor",
            "outage_cost_per_day",
            "fines_per_leak",
            "fire_and_injury_cost",
            "leak_repair_cost",
            "leak_outage_days",
            "subsoil_cleanup_per_m3",
            "groundwater_cleanup_per_m3",
        ],
    ),
    (
        _("Costs of repairs"),
        ["patch_cost", "lining_cost", "cathodic_protection_cost", "new_floor_cost_per_m2"],
    ),
    (
        _("Other prices, for what to buy"),
        [
            "double_bottom_cost_per_m2",
            "leak_detection_cost",
            "new_detection_days",
            "storage_value_per_m3",
        ],
    ),
)


class SiteForm(RecordForm):
    class Meta:
        model = Site
        fields = ["name", "units", "description"]


class NewSiteForm(SiteForm):
    """Also asks for leak detection, which moves a site's sums most."""

    groups = (
        ("", [*SiteForm.Meta.fields, "copy_from"]),
        (_("Leak detection, if you know it"), DETECTION_FIELDS),
    )

    def __init__(self, data: Any = None, files: Any = None) -> None:
        is_us = data is not None and data.get("units") == UnitSystem.US
        super().__init__(data, files, units=UnitSystem.US if is_us else UnitSystem.METRIC)
        # The units are chosen on this same page.
        self.fields["detectable_loss_m3"].label = _(
            "Smallest loss that stock checks would notice (m³, or bbl in US units)"
        )

    def prepare(self) -> None:
        self.fields.update(forms.fields_for_model(Policy, DETECTION_FIELDS))

    def offer_to_copy(self, sites: QuerySet[Site]) -> None:
        if sites:
            self.fields["copy_from"] = forms.ModelChoiceField(
                sites,
                required=False,
                label=_("Start from the settings of"),
                help_text=_(
                    "Its policy, products, costs and checklists. You choose on the next page."
                ),
                widget=forms.Select({"class": "form-select"}),
            )

    def policy(self) -> Policy:
        return Policy(**{name: self.cleaned_data[name] for name in DETECTION_FIELDS})


class PolicyForm(RecordForm):
    groups = POLICY_GROUPS

    class Meta:
        model = Policy
        fields = names_in(POLICY_GROUPS)

    def prepare(self) -> None:
        # A form of release 0.1.0 does not send these, and so leaves them as they are.
        for name in ("shortest_run_years", "fire_protection", "fire_reading"):
            self.fields[name].required = not self.is_bound or name in self.data


class NewMemberForm(PageForm):
    username = auth_forms.UsernameField(label=_("User name"), max_length=150)
    email = forms.EmailField(
        label=_("E-mail"),
        required=False,
        help_text=_("Someone new is invited at this address."),
    )
    role = forms.ChoiceField(
        label=_("Role"),
        choices=Role.choices,
        help_text=Membership._meta.get_field("role").help_text,
    )

    def prepare(self) -> None:
        if self.data.get("same_person"):
            self.ask_if_same_person()

    def ask_if_same_person(self) -> None:
        self.fields["same_person"] = forms.BooleanField(
            label=_("It is the same person: give that account the role"),
            help_text=_("The account keeps its own address."),
            required=False,
        )
        style_fields(self)


class MemberForm(RecordForm):
    class Meta:
        model = Membership
        fields = ["role"]


class SignInForm(auth_forms.AuthenticationForm, PageForm):
    pass


class FirstPasswordForm(auth_forms.SetPasswordForm, PageForm):
    pass


class ChangePasswordForm(auth_forms.PasswordChangeForm, PageForm):
    pass


class AdministratorForm(PageForm, auth_forms.BaseUserCreationForm):
    class Meta:
        model = User
        fields = ["username", "email"]


class SignOnAdministratorForm(PageForm, forms.ModelForm):
    """Where passwords are forbidden."""

    class Meta:
        model = User
        fields = ["username", "email"]
