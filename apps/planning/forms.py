from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm, RecordForm
from apps.core.messages import with_unit

from .models.costs import COST_FIELDS, DAY_FIELDS, EXTERNAL_FIELDS, FIGURE_FIELDS, CostRow
from .models.limits import SEASON_FIELDS, ProductLimit, ProgrammeLimits, TankPlan
from .models.outages import OutageJob, WorkOrder
from .models.reminders import Digest


class MoneyForm(RecordForm):
    """Adds the site's currency to the labels of `money_fields`."""

    money_fields: tuple[str, ...] = ()

    def prepare(self) -> None:
        currency = self.instance.owning_site.policy.currency
        for name in self.money_fields:
            self.fields[name].label = with_unit(self.fields[name].label, currency)


class LimitsForm(MoneyForm):
    money_fields = ("yearly_budget", "outage_cost")
    groups = (
        (_("Limits"), ("years", "yearly_budget", "most_tanks_out")),
        (_("Barred seasons"), SEASON_FIELDS),
        (_("Early outages for risk"), ("open_early_for_risk", "discount_percent")),
        (_("For a tank that the cost table does not cover"), ("outage_days", "outage_cost")),
    )

    class Meta:
        model = ProgrammeLimits
        fields = ["years", "yearly_budget", "most_tanks_out", "outage_days", "outage_cost"]
        fields += ["open_early_for_risk", "discount_percent", *SEASON_FIELDS]


class CostRowForm(MoneyForm):
    money_fields = (*COST_FIELDS, *EXTERNAL_FIELDS)
    groups = (
        (_("Tanks"), ("product", "largest_diameter_m")),
        (_("Cost of an outage"), COST_FIELDS),
        (_("Length of an outage"), DAY_FIELDS),
        (_("Cost of an inspection in service"), EXTERNAL_FIELDS),
        ("", ("source",)),
    )

    class Meta:
        model = CostRow
        fields = ["product", "largest_diameter_m", *FIGURE_FIELDS, "source"]

    def prepare(self) -> None:
        super().prepare()
        self.limit_choices("product", self.instance.site.products.all())


class ProductLimitForm(RecordForm):
    groups = (("", ("least_capacity_m3",)), (_("Barred seasons"), SEASON_FIELDS))

    class Meta:
        model = ProductLimit
        fields = ["least_capacity_m3", *SEASON_FIELDS]


class YearBudgetForm(PageForm):
    year = forms.IntegerField(label=_("Year"), min_value=2000, max_value=2199)
    budget = forms.FloatField(
        label=_("Budget"), required=False, help_text=_("If empty, the yearly budget applies.")
    )


class TankPlanForm(MoneyForm):
    money_fields = ("outage_cost",)
    groups = (
        ("", ("pinned_on",)),
        (_("This tank's figures"), ("outage_days", "outage_cost", "interval_years")),
    )

    class Meta:
        model = TankPlan
        fields = ["pinned_on", "outage_days", "outage_cost", "interval_years"]


class AdoptionForm(PageForm):
    note = forms.CharField(label=_("Note"), max_length=2000, required=False, widget=forms.Textarea)


class JobForm(MoneyForm):
    money_fields = ("cost",)
    groups = (
        ("", ("title", "trade", "priority", "cost", "location", "outage", "done")),
        (_("For the contractor"), ("standards", "tests", "handover")),
    )

    class Meta:
        model = OutageJob
        fields = ["title", "trade", "priority", "cost", "location", "outage", "done"]
        fields += ["standards", "tests", "handover"]

    def prepare(self) -> None:
        super().prepare()
        if self.instance.pk:
            self.limit_choices("outage", self.instance.outage.tank.outages.select_related("tank"))
        else:
            del self.fields["outage"], self.fields["done"]


class WorkOrderForm(PageForm, forms.ModelForm):
    class Meta:
        model = WorkOrder
        fields = ["number", "status", "planned_on"]

    def entered(self) -> dict[str, Any]:
        """Without what was only shown, which a new number must not take over from the old."""
        changed = {"number", *self.changed_data}
        return {name: value for name, value in self.cleaned_data.items() if name in changed}


class DigestForm(PageForm, forms.ModelForm):
    class Meta:
        model = Digest
        fields = ["frequency", "address", "days_ahead", "with_routine"]
