"""The importer's forms: the upload, corrections on its preview, and the survey's details."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.fields import Between
from apps.core.forms import Group, PageForm, RecordForm, names_in
from apps.sites.access import has_role
from apps.sites.models import Site, User
from apps.tanks.models import Tank

from ..models import Inspection, InspectionKind
from ..models.uploads import ColumnMap, FileKind, Upload, role_to_import
from ..readers import PreviewColumn, ReadOptions
from ..readers.limits import MAX_FLOOR_MM, MAX_HEADER_ROW
from ..readers.tables.columns import IGNORE
from ..services.imports.floor import FloorPlan
from ..services.imports.plan import Plan
from ..services.imports.products import ProductMatcher
from ..services.imports.register.corrections import Verdict
from ..services.imports.register.plan import RegisterPlan
from ..services.uploads import INSPECTION_KINDS, Review
from .inspections import HOW, NOTES, PLATES, SCAN
from .plate_counts import ask_plate_counts
from .sent_files import SentFilesForm

# A form may post only so many fields. Dates in doubt come first.
MOST_VERDICTS = 150
DELIVERY = ("delivery", _("A report, findings, or several of these"))
BY_FILE = ("", _("As the file shows"))


class UploadForm(SentFilesForm):
    groups = (("", ["kind", "tank", "file", "column_map", "pasted"]),)

    kind = forms.ChoiceField(label=_("The file holds"))
    tank = forms.ModelChoiceField(
        Tank.objects.none(),
        label=_("Tank"),
        required=False,
        help_text=_("Not for a register, nor for a file that names its tanks."),
    )
    column_map = forms.ModelChoiceField(
        ColumnMap.objects.none(),
        label=_("Column map"),
        required=False,
        empty_label=_("None: work it out from the file"),
    )

    def __init__(self, *args: Any, user: User, site: Site, tank: Tank | None, **kwargs: Any):
        self._user, self._site, self._tank = user, site, tank
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        super().prepare()
        kind: Any = self.fields["kind"]
        kind.choices = [
            (value, label)
            for value, label in FileKind.choices
            if has_role(self._user, self._site, role_to_import(value))
            and not (self._tank and value == FileKind.REGISTER)
        ]
        kind.choices = [*kind.choices[:4], DELIVERY, *kind.choices[4:]]
        self.limit_choices("tank", self._site.tanks.only("tag", "site"))
        self.limit_choices("column_map", self._site.column_maps.all())
        if self._tank:
            del self.fields["tank"]
        if not self._site.column_maps.exists():
            del self.fields["column_map"]

    def clean(self) -> dict[str, Any] | None:
        column_map = self.cleaned_data.get("column_map")
        if column_map and column_map.kind != self.cleaned_data.get("kind"):
            self.add_error("column_map", _("That map is for another kind of file."))
        return super().clean()


def _field_of(verdict: Verdict) -> str:
    return f"replaces_{verdict.recorded.pk}"


class CorrectionForm(PageForm):
    """Only what a person changes is kept: a guess that is left alone is still checked."""

    groups = (("", ["sheet", "header_row", "decimal_mark", "date_order", "plate"]),)

    sheet = forms.ChoiceField(label=_("Sheet"), required=False)
    header_row = forms.IntegerField(
        label=_("Row of the header"), required=False, min_value=1, max_value=MAX_HEADER_ROW
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[BY_FILE, (".", _("Point, as in 1,234.5")), (",", _("Comma, as in 1.234,5"))],
    )
    date_order = forms.ChoiceField(
        label=_("Dates"),
        required=False,
        choices=[BY_FILE, ("dmy", _("Day first")), ("mdy", _("Month first"))],
    )
    plate = forms.CharField(label=_("Plate of this grid"), required=False, max_length=40)

    def __init__(self, *args: Any, upload: Upload, review: Review) -> None:
        self._upload, self._read = upload, review.read
        self._products: ProductMatcher | None = getattr(review.plan, "products", None)
        self._register = review.plan if isinstance(review.plan, RegisterPlan) else None
        self._verdicts = self._register.verdicts()[:MOST_VERDICTS] if self._register else []
        self.question = next(iter(review.read.questions), None)
        super().__init__(*args, units=upload.site.units)

    def prepare(self) -> None:
        read, options = self._read, self._upload.options
        self.initial.update(options.stated() | {"sheet": read.sheet, "header_row": read.header_row})
        self._choice("sheet", _("Sheet"), [(name, name) for name in read.sheets])
        if len(read.sheets) < 2 or (self.question and self.question.option == "sheet"):
            del self.fields["sheet"]
        if not (options.plate or any(code == "plate_from_filename" for code, _m in read.warnings)):
            del self.fields["plate"]
        for at, column in self._open_columns():
            self._choice(f"role_{at}", _("Meaning of %s") % column.name, read.roles, column.role)
            if column.is_numeric:
                units = [("", _("not stated")), *read.units]
                if column.unit and column.unit not in dict(units):
                    units.append((column.unit, column.unit))
                self._choice(f"unit_{at}", _("Unit of %s") % column.name, units, column.unit)
        if products := self._products:
            for at, (key, code) in enumerate(products.spellings.items()):
                label = code or _("Rows without a product")
                self._choice(f"product_{at}", label, products.choices(key), products.matches[key])
        if self._register:
            self._prepare_register(self._register)
        if self.question and self.question.choices:
            self.fields["answer"] = forms.ChoiceField(
                choices=self.question.choices, required=False, widget=forms.RadioSelect
            )
        elif self.question:
            self.fields["answer_mm"] = forms.FloatField(
                label=_("Nominal thickness"), required=False
            )

    def _prepare_register(self, plan: RegisterPlan) -> None:
        if plan.read.unknown_columns:
            self.fields["keep_unknown"] = forms.BooleanField(
                label=_("Keep these columns as remarks in each tank's notes"), required=False
            )
        choices = [
            ("yes", _("A correction: withdraw the old one")),
            ("no", _("Another inspection")),
        ]
        for verdict in self._verdicts:
            label = _("What the new date of %s is") % verdict.tag
            said = "yes" if verdict.replaces else "no"
            self._choice(_field_of(verdict), label, choices, said)

    def _open_columns(self) -> list[tuple[int, PreviewColumn]]:
        """An export's two hundred columns need no choosing, but for those that were added."""
        is_export = getattr(self._read.result, "is_export", False)
        said = self._upload.options.columns
        return [
            (at, column)
            for at, column in enumerate(self._read.columns)
            if not is_export or column.role == IGNORE or column.name in said
        ]

    def verdicts(self) -> list[tuple[Verdict, forms.BoundField]]:
        return [(verdict, self[_field_of(verdict)]) for verdict in self._verdicts]

    def _choice(self, name: str, label: Any, choices: Any, initial: str | None = None) -> None:
        self.fields[name] = forms.ChoiceField(
            label=label, choices=choices, initial=initial, required=False
        )

    def clean(self) -> dict[str, Any] | None:
        super().clean()
        if (answer_mm := self.cleaned_data.get("answer_mm")) is not None:
            Between(1, MAX_FLOOR_MM, "mm")(answer_mm)
        return self.cleaned_data

    def columns(self) -> Iterator[dict[str, Any]]:
        for at, column in self._open_columns():
            unit = self[f"unit_{at}"] if column.is_numeric else None
            yield {"column": column, "role": self[f"role_{at}"], "unit": unit}

    def products(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("product_")]

    def product_matches(self) -> dict[str, str]:
        keys = self._products.spellings if self._products else ()
        chosen = {key: self.cleaned_data[f"product_{at}"] for at, key in enumerate(keys)}
        return self._upload.product_matches | {key: match for key, match in chosen.items() if match}

    def options(self) -> ReadOptions:
        said = dict(self._upload.read_options)
        changed = {name: self.cleaned_data[name] for name in self.changed_data if name in self.data}
        if changed.get("sheet"):
            said.pop("header_row", None)
        said |= {name: changed[name] or None for name in names_in(self.groups) if name in changed}
        if "keep_unknown" in self.changed_data:
            said["keep_unknown"] = self.cleaned_data["keep_unknown"]
        for verdict in self._verdicts:
            if replaces := changed.get(_field_of(verdict)):
                said["replaces"] = said.get("replaces", {}) | {verdict.key: replaces == "yes"}
        options = ReadOptions.model_validate(said)
        for at, column in enumerate(self._read.columns):
            for field, option in ((f"role_{at}", "columns"), (f"unit_{at}", "units")):
                if changed.get(field):
                    options = options.answer(option, changed[field], column.name)
        answer = changed.get("answer") or changed.get("answer_mm")
        if self.question and answer:
            options = options.answer(self.question.option, answer, self.question.column)
        return options


WHEN: Group = (_("The inspection"), ["inspected_on", "kind"])


class SurveyDetailsForm(RecordForm):
    groups = (WHEN, PLATES, HOW, SCAN, NOTES)

    class Meta:
        model = Inspection
        fields = names_in([WHEN, PLATES, HOW, SCAN, NOTES])

    def __init__(self, *args: Any, upload: Upload, plan: Plan | None = None) -> None:
        assert upload.tank is not None
        self._uncounted = plan.floor.uncounted() if isinstance(plan, FloorPlan) else {}
        self._kind = upload.kind
        is_of_any = upload.kind in (FileKind.SETTLEMENT, FileKind.CHECKS)
        kind = "" if is_of_any else INSPECTION_KINDS[upload.kind][0]
        inspection = Inspection(tank=upload.tank, kind=kind)
        super().__init__(*args, instance=inspection, units=upload.site.units)

    def prepare(self) -> None:
        kind: Any = self.fields["kind"]
        kinds = [(value, InspectionKind(value).label) for value in INSPECTION_KINDS[self._kind]]
        kind.choices = [*([] if self.instance.kind else [("", "")]), *kinds]
        kind.help_text = _("This counts as that inspection, and starts its next interval.")
        if self._kind == FileKind.SETTLEMENT:
            kind.help_text = _("The one during which it was made. Levels alone start no interval.")
        elif self._kind == FileKind.CHECKS:
            kind.help_text = _("The one that took them. These readings alone start no interval.")
        for name in ["kind"] if self._kind == FileKind.FLOOR else SCAN[1]:
            del self.fields[name]
        ask_plate_counts(self, self._uncounted)


class MapNameForm(PageForm):
    map_name = forms.CharField(
        label=_("Save these choices as a column map"),
        max_length=100,
        required=False,
        help_text=_("Name it after the contractor, to read their next file the same way."),
    )
