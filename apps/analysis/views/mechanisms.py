"""A tank's damage mechanisms, where the engineer confirms them."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.core.forms import PageForm
from apps.core.tables import badge
from apps.core.views import form_page, posted
from apps.inspections.models import InspectionKind
from apps.sites.access import signed_in
from apps.sites.models import Role
from apps.tanks.views.pages import find_tank, tank_context

from ..engine.assess.ledger import Ledger
from ..engine.assess.mechanisms.acid import is_carbon_steel_in_acid
from ..engine.assess.mechanisms.catalogue import CATALOGUE
from ..engine.assess.mechanisms.listing import assess_mechanisms
from ..engine.assess.mechanisms.terms import LONGEST_REASON, MECHANISMS
from ..engine.assess.product import library_entries
from ..engine.messages import joined
from ..services.mechanisms import ReviewState, TankMechanisms, confirm_mechanisms

TONES = {ReviewState.PROPOSED: "secondary", ReviewState.CHANGED: "amber"}


def state_badge(state: ReviewState) -> str:
    return badge(state.label, TONES.get(state, "green"))


class MechanismsForm(PageForm):
    """A box for each mechanism, and a reason for each that is proposed."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False, max_length=1000)
    acid_interval_reason = forms.CharField(
        label=lazy("Why that interval need not apply"),
        help_text=lazy(
            "Leave empty to keep it. On an approved tank, the later dates need a new approval."
        ),
        widget=forms.Textarea,
        required=False,
        max_length=LONGEST_REASON,
    )

    def __init__(self, *args: Any, current: TankMechanisms) -> None:
        self.current = current
        super().__init__(*args)

    def prepare(self) -> None:
        current = self.current
        choices = current.inputs.mechanisms
        self.initial["seen"] = current.stamp
        self.initial["acid_interval_reason"] = choices.acid_interval_reason
        if not is_carbon_steel_in_acid(current.inputs):
            del self.fields["acid_interval_reason"]
        applying = {listed.mechanism for listed in current.listed if listed.applies}
        for name in MECHANISMS:
            self.fields[name] = forms.BooleanField(
                label=CATALOGUE[name].name, required=False, initial=name in applying
            )
        for name in current.proposed:
            label = _("Why %s does not apply") % CATALOGUE[name].name
            self.fields[f"{name}_reason"] = forms.CharField(
                required=False,
                max_length=LONGEST_REASON,
                initial=choices.dropped.get(name),
                widget=forms.TextInput({"aria-label": label}),
            )

    def clean(self) -> dict[str, Any] | None:
        given = self.cleaned_data
        for name in self.current.proposed:
            field = f"{name}_reason"
            if not given.get(name) and given.get(field) == "":
                self.add_error(field, _("Say why it does not apply."))
            elif given.get(name) and given.get(field) and field in self.changed_data:
                self.add_error(field, _("Untick the mechanism to drop it, or clear this."))
        return super().clean()

    def choices(self) -> dict[str, Any]:
        given = self.cleaned_data
        proposed = self.current.proposed
        return {
            "added": [name for name in MECHANISMS if given[name]],
            "dropped": {name: given[f"{name}_reason"] for name in proposed if not given[name]},
            "acid_interval_reason": given.get("acid_interval_reason", "")
            if given["acid_corrosion"]
            else "",
            "seen": given["seen"],
        }

    def rows(self) -> Iterator[dict[str, Any]]:
        for listed in self.current.listed:
            name = listed.mechanism
            yield {
                "listed": listed,
                "box": self[name],
                "reason": self[f"{name}_reason"] if name in self.current.proposed else None,
                "is_new": name in self.current.newly_proposed,
                "work": [(InspectionKind(one.kind).label, one.text) for one in listed.examinations],
            }

    def others(self) -> list[forms.BoundField]:
        listed = {each.mechanism for each in self.current.listed}
        return [self[name] for name in MECHANISMS if name not in listed]


def tank_mechanisms(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER if request.method == "POST" else None)
    current = TankMechanisms.of(tank)
    form = MechanismsForm(*posted(request), current=current)
    ledger = Ledger()
    assess_mechanisms(current.inputs, ledger)
    review = current.review
    context = tank_context(
        tank,
        _("Damage mechanisms"),
        back_url=reverse("tank-mechanisms", args=[pk]),
        review=review,
        state=state_badge(current.state),
        changed=current.state == ReviewState.CHANGED,
        other_product=review.product if review and review.product != tank.product else None,
        newly=joined(CATALOGUE[name].name for name in current.newly_proposed),
        no_longer=joined(CATALOGUE[name].name for name in current.no_longer_proposed),
        warnings=ledger.warnings,
        unknown_product=not library_entries(current.inputs.product),
    )

    def save() -> None:
        confirm_mechanisms(signed_in(request), tank, **form.choices())

    return form_page(request, form, save, context, template="analysis/mechanisms.html")
