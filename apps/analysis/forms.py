from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.details import show_value
from apps.core.fields import Between
from apps.core.forms import PageForm
from apps.inspections.models import Grade
from apps.sites.models import Basis
from apps.tanks.models import Product, Tank
from apps.tanks.models.choices import Lining

from .engine.assess import inputs as engine
from .engine.assess.what_if import Scenario
from .engine.messages import joined
from .services.gather.tank import mirror

AS_IT_IS = _("As it is")
SHOWN_AS_THEY_ARE = ("product", "fill_height_m", "release_barrier", "lining", "detection_days")


def _option(label: Any, choices: Any, **options: Any) -> forms.ChoiceField:
    every = [("", AS_IT_IS), *choices]
    return forms.ChoiceField(label=label, choices=every, required=False, **options)


def _number(label: Any, limits: Between, **options: Any) -> forms.FloatField:
    widget = forms.NumberInput({"placeholder": AS_IT_IS})
    return forms.FloatField(
        label=label, validators=[limits], required=False, widget=widget, **options
    )


class WhatIfForm(PageForm):
    product = forms.ModelChoiceField(
        Product.objects.none(), label=_("Product"), required=False, empty_label=AS_IT_IS
    )
    fill_height_m = _number(_("Greatest fill height"), Between(0.1, 50, "m"))
    basis = _option(_("Basis"), Basis.choices)
    release_barrier = _option(
        _("Release barrier"),
        [("yes", _("Yes")), ("no", _("No"))],
        help_text=_("The floor and its readings stay."),
    )
    lining = _option(_("Floor lining"), Lining.choices, help_text=_("A new one is applied today."))
    lining_life_years = _number(
        _("Life of the lining (years)"),
        Between(1, 50),
        help_text=_("Without one, a lining cancels no corrosion."),
    )
    detection_days = _number(_("Days to detect a floor leak"), Between(0.01, 3650))
    floor_grade = _option(_("Effectiveness of the last floor survey"), Grade.choices)
    shell_grade = _option(_("Effectiveness of the last shell readings"), Grade.choices)

    def __init__(self, *args: Any, tank: Tank, **kwargs: Any) -> None:
        self.tank = tank
        super().__init__(*args, units=tank.site.units, **kwargs)

    def prepare(self) -> None:
        self.limit_choices("product", self.tank.site.products.all())
        tank = self.tank
        present = {name: Tank._meta.get_field(name) for name in SHOWN_AS_THEY_ARE}
        for name, model_field in present.items():
            if value := show_value(model_field, getattr(tank, name), tank.site.units):
                field = self.fields[name]
                field.help_text = joined((_("Now:"), " ", value, ". ", field.help_text), "")

    def scenario(self) -> Scenario:
        given = {name: value for name, value in self.cleaned_data.items() if value}
        if "product" in given:
            given["product"] = mirror(engine.Product, given["product"])
        if "release_barrier" in given:
            given["release_barrier"] = given["release_barrier"] == "yes"
        return Scenario(on=timezone.localdate(), **given)
