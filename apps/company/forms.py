from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm
from apps.sites.access import has_role
from apps.sites.models import Role, Site, User

from .services.copying.actions import FOR_MANAGERS
from .services.copying.wishes import USUAL_PARTS, Copy, Part, Sums
from .services.summary import sites_of


class _SourceField(forms.ModelChoiceField):
    def label_from_instance(self, site: Any) -> str:
        return f"{site.name} ({site.policy.currency})"


class CopyForm(PageForm):
    source = _SourceField(None, label=_("Copy from"))
    parts = forms.MultipleChoiceField(
        label=_("What to copy"),
        widget=forms.CheckboxSelectMultiple,
        initial=USUAL_PARTS,
        error_messages={"required": _("Choose something to copy.")},
    )
    replace = forms.BooleanField(
        label=_("Also replace values entered here for products and costs"),
        required=False,
        help_text=_("Otherwise only what is missing or assumed is filled in."),
    )
    sums = forms.ChoiceField(
        label=_("Where the currencies differ"), choices=[("", ""), *Sums.choices], required=False
    )
    rate = forms.FloatField(required=False)

    def __init__(self, *args: Any, actor: User, target: Site, **kwargs: Any) -> None:
        self.actor, self.target = actor, target
        super().__init__(*args, **kwargs)
        self.fields["parts"].widget.attrs["class"] = "form-check-input"

    def prepare(self) -> None:
        currency = self.target.policy.currency
        others = sites_of(self.actor).exclude(pk=self.target.pk)
        self.limit_choices("source", others)
        self.has_sources = others.exists()
        self.manages = has_role(self.actor, self.target, Role.MANAGER)
        parts: Any = self.fields["parts"]
        parts.choices = [one for one in Part.choices if self.manages or one[0] not in FOR_MANAGERS]
        label = _("Rate: %(currency)s for one unit of the other currency")
        self.fields["rate"].label = label % {"currency": currency}
        if not others.exclude(policy__currency=currency).exists():
            del self.fields["sums"], self.fields["rate"]

    def copy(self) -> Copy:
        return Copy(actor=self.actor, target=self.target, **self.cleaned_data)
