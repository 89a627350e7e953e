"""What every form shares: the site's units, groups of fields, and Tabler's classes."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.functional import Promise

from apps.analysis.engine.messages import Message

from .errors import text_fault
from .labels import in_site_words
from .languages.fields import localize_field, offer_message
from .languages.reader import ENGLISH, reader_language
from .messages import with_unit
from .units import Unit, UnitSystem, find_unit

Group = tuple[Any, Sequence[str]]


def style_fields(form: forms.BaseForm) -> None:
    for field in form.fields.values():
        localize_field(field)
        widget = field.widget
        if isinstance(widget, forms.DateInput):
            widget.input_type, widget.format = "date", "%Y-%m-%d"
        if isinstance(widget, forms.Textarea):
            widget.attrs["rows"] = 3
        if isinstance(widget, forms.CheckboxInput):
            widget.attrs["class"] = "form-check-input"
        elif isinstance(widget, forms.Select):
            widget.attrs["class"] = "form-select"
        elif not isinstance(widget, forms.RadioSelect):
            widget.attrs["class"] = "form-control"


class PageForm(forms.Form):
    """Shows quantities in the given units and cleans them back to SI."""

    groups: Sequence[Group] = ()

    def __init__(self, *args: Any, units: str = UnitSystem.METRIC, **kwargs: Any) -> None:
        kwargs.setdefault("label_suffix", "")
        super().__init__(*args, **kwargs)
        self.prepare()
        self._units: dict[str, Unit] = {}
        self._initial_si: dict[str, float | None] = {}
        for name, field in self.fields.items():
            if name.endswith("dike") and field.label and reader_language() == ENGLISH:
                field.label = in_site_words(field.label, units)
            unit = find_unit(name, units)
            if unit is None or not isinstance(field, forms.FloatField):
                continue
            value_si = self.get_initial_for_field(field, name)
            self._units[name], self._initial_si[name] = unit, value_si
            field.label = with_unit(field.label, unit.symbol)
            if value_si is not None:
                typed = unit.typed_places(value_si) is not None
                shortened = float(f"{unit.from_si(value_si):.6g}")
                self.initial[name] = unit.figure(value_si) if typed else shortened
        for name, field in self.fields.items():
            offered = self.initial.get(name, field.initial)
            if isinstance(field, forms.CharField) and isinstance(offered, Message | Promise):
                self.initial[name] = offer_message(field, offered)
        style_fields(self)

    def prepare(self) -> None:
        """Adds, drops or narrows fields, before units and styles are applied."""

    def limit_choices(self, name: str, rows: QuerySet) -> None:
        field: Any = self.fields[name]
        field.queryset = rows

    def _clean_fields(self) -> None:
        super()._clean_fields()  # type: ignore[misc]
        for name, value in list(self.cleaned_data.items()):
            # A password is never printed, and one that is set must go on working.
            is_password = isinstance(self.fields[name].widget, forms.PasswordInput)
            if isinstance(value, str) and not is_password and (fault := text_fault(value)):
                self.add_error(name, fault)

    def clean(self) -> dict[str, Any] | None:
        for name, unit in self._units.items():
            value = self.cleaned_data.get(name)
            if value is not None:
                # An untouched value keeps all its digits, which the page had rounded.
                untouched = value == self.initial.get(name)
                self.cleaned_data[name] = self._initial_si[name] if untouched else unit.to_si(value)
        return super().clean()

    def grouped(self) -> Iterator[tuple[Any, list[forms.BoundField]]]:
        if not self.groups:
            yield "", self.visible_fields()
        for title, names in self.groups:
            if fields := [self[name] for name in names if name in self.fields]:
                yield title, fields


class RecordForm(PageForm, forms.ModelForm):
    """Edits a record, and carries the revision that the person saw."""

    seen_revision = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["seen_revision"] = self.instance.revision

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("seen_revision") is not None:
            self.instance.revision = self.cleaned_data["seen_revision"]
        return super().clean()


def names_in(groups: Sequence[Group]) -> list[str]:
    return [name for _title, names in groups for name in names]
