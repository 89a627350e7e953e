"""A delivery's forms: its tables and its inspection, more files, and a marked table."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from apps.core.forms import Group, PageForm, names_in

from ..models import Delivery, DeliveryTable, Inspection, InspectionKind
from ..models.findings import Severity
from ..models.sources import TableKind
from ..readers import Region
from ..services.deliveries.review import DeliveryReview
from .inspections import HOW, NOTES, PLATES, SCAN, WALL_GRADES
from .plate_counts import ask_plate_counts
from .sent_files import SentFilesForm

LEAVE_OUT = "leave_out"
# A form may post only so many fields.
MAX_UNKNOWN_TAGS = 200
WHEN: Group = (_("The inspection"), ["tank", "inspected_on", "kind"])
GRADES: Group = (_("Effectiveness"), ["effectiveness", *WALL_GRADES])
METHOD: Group = (HOW[0], [name for name in HOW[1] if name != "effectiveness"])
DETAIL_FIELDS = names_in([WHEN, PLATES, GRADES, METHOD, SCAN, NOTES])[1:]


class DeliveryForm(PageForm):
    """What the files state is shown, and kept only once a person changes it."""

    groups = (WHEN, PLATES, GRADES, METHOD, SCAN, NOTES)

    def __init__(
        self, *args: Any, delivery: Delivery, tables: list[DeliveryTable], review: DeliveryReview
    ) -> None:
        self._delivery = delivery
        self._tables = tables
        self._review = review
        self._tags = list(review.unknown_tags)[:MAX_UNKNOWN_TAGS]
        super().__init__(*args, initial=dict(delivery.details), units=delivery.site.units)

    def prepare(self) -> None:
        self._prepare_details()
        kinds = [*TableKind.choices, (LEAVE_OUT, _("Leave it out"))]
        for table in self._tables:
            self._choice(f"kind_{table.pk}", _("Import as"), kinds, table.kind or LEAVE_OUT)
            if table.kind == TableKind.FINDINGS or (table.kind and table.boxes):
                self._prepare_confirmation(table)
        tanks = [(str(pk), tag) for pk, tag in self._delivery.site.tanks.values_list("pk", "tag")]
        for at, tag in enumerate(self._tags):
            match = self._delivery.tank_matches.get(tag, "")
            choices = [("", ""), (LEAVE_OUT, _("Leave it out")), *tanks]
            initial = LEAVE_OUT if match is None else str(match)
            self._choice(f"tag_{at}", tag or _("No tag"), choices, initial)

    def _choice(self, name: str, label: Any, choices: Any, initial: str | None) -> None:
        self.fields[name] = forms.ChoiceField(
            label=label, choices=choices, initial=initial, required=False
        )

    def _prepare_details(self) -> None:
        self.fields["tank"] = forms.ModelChoiceField(
            self._delivery.site.tanks.only("tag", "site"),
            label=_("Tank"),
            initial=self._delivery.tank_id,
            required=False,
            empty_label=_("By the tags in the files"),
        )
        held = {table.kind for table in self._tables}
        for name, field in forms.fields_for_model(Inspection, DETAIL_FIELDS).items():
            field.required = False
            needs = "floor" if name in SCAN[1] else "thickness" if name in WALL_GRADES else None
            if needs is None or needs in held:
                self.fields[name] = field
        visits = self._review.visits
        ask_plate_counts(self, visits[0].uncounted if len(visits) == 1 else {})
        kind: Any = self.fields["kind"]
        kind.choices = [("", ""), *InspectionKind.choices[:3]]
        kind.help_text = _("This counts as that inspection, and starts its next interval.")
        if len(visits) == 1:
            self.initial.setdefault("inspected_on", visits[0].stated_on)
            self.initial.setdefault("kind", visits[0].inspection.kind)
        elif visits:
            self.fields["inspected_on"].help_text = _("For tanks whose rows give no date.")
            kind.choices = [("", _("As the readings suggest")), *kind.choices[1:]]

    def _prepare_confirmation(self, table: DeliveryTable) -> None:
        label = _("I have checked this table against its page")
        if table.kind == TableKind.FINDINGS:
            label = _("I have checked these findings and their severities")
            for share in self._review.readings[table.pk].shares:
                for row in share.read.rows:
                    choices = [("", ""), *Severity.choices]
                    name = f"severity_{table.pk}_{row.row}"
                    self._choice(name, _("Severity"), choices, share.severity_of(row))
        self.fields[f"confirmed_{table.pk}"] = forms.BooleanField(
            label=label, initial=table.confirmed, required=False
        )

    def clean(self) -> dict[str, Any] | None:
        super().clean()
        for name in DETAIL_FIELDS:
            column: Any = Inspection._meta.get_field(name)
            try:
                column.run_validators(self.cleaned_data.get(name))
            except ValidationError as error:
                self.add_error(name, error)
        return self.cleaned_data

    def field_named(self, name: str) -> forms.BoundField | None:
        return self[name] if name in self.fields else None

    def unknown_tags(self) -> list[tuple[forms.BoundField, int]]:
        counts = self._review.unknown_tags
        return [(self[f"tag_{at}"], counts[tag]) for at, tag in enumerate(self._tags)]

    def changes_reading(self) -> bool:
        """Whether other rows, or other tanks, would be imported than the page showed."""
        return any(name.startswith(("kind_", "tag_", "tank")) for name in self.changed_data)

    def table_changes(self, table: DeliveryTable) -> dict[str, Any]:
        given = self.cleaned_data
        changes: dict[str, Any] = {}
        prefix = f"severity_{table.pk}_"
        chosen = {name: given[name] for name in self.changed_data if name.startswith(prefix)}
        if severities := {name.removeprefix(prefix): said for name, said in chosen.items() if said}:
            changes["severities"] = severities
        kind = given[f"kind_{table.pk}"]
        if kind and f"kind_{table.pk}" in self.changed_data:
            changes["kind"] = "" if kind == LEAVE_OUT else kind
        elif f"confirmed_{table.pk}" in self.changed_data:
            changes["confirmed"] = given[f"confirmed_{table.pk}"]
        return changes

    def delivery_changes(self) -> dict[str, Any]:
        details = {k: v for k, v in self._delivery.details.items() if k in self.fields}
        for name in set(DETAIL_FIELDS) & set(self.changed_data):
            details[name] = self.cleaned_data[name]
        matches = dict(self._delivery.tank_matches)
        for at, tag in enumerate(self._tags):
            if said := self.cleaned_data[f"tag_{at}"]:
                matches[tag] = None if said == LEAVE_OUT else int(said)
            else:
                matches.pop(tag, None)
        return {"tank": self.cleaned_data["tank"], "tank_matches": matches, "details": details}


class MoreFilesForm(SentFilesForm):
    groups = (("", ["file", "pasted", "kind"]),)

    kind = forms.ChoiceField(
        label=_("It holds"),
        required=False,
        choices=[("", _("Work it out from the headers")), *TableKind.choices],
    )


def _percent(label: Any, initial: int) -> forms.FloatField:
    return forms.FloatField(label=label, min_value=0, max_value=100, initial=initial)


class MarkForm(PageForm):
    groups = (
        (_("Edges of the table, in % of the page"), ["left", "top", "right", "bottom"]),
        ("", ["last_page", "kind"]),
    )

    left = _percent(_("Left"), 0)
    top = _percent(_("Top"), 0)
    right = _percent(_("Right"), 100)
    bottom = _percent(_("Bottom"), 100)
    last_page = forms.IntegerField(
        label=_("It goes on to page"),
        required=False,
        help_text=_("Of each further page, the largest table is taken."),
    )
    kind = forms.ChoiceField(
        label=_("It holds"),
        required=False,
        choices=[("", _("Work it out from the headers")), *TableKind.choices],
    )

    def __init__(self, *args: Any, page: int, page_count: int) -> None:
        self._page = page
        self._page_count = page_count
        super().__init__(*args)

    def clean(self) -> dict[str, Any] | None:
        given = self.cleaned_data
        if self.errors:
            return given
        if given["left"] >= given["right"] or given["top"] >= given["bottom"]:
            raise ValidationError(_("Left must be less than right, and top less than bottom."))
        last_page = given["last_page"]
        if last_page is not None and not self._page <= last_page <= self._page_count:
            text = _("Give a page from %(first)d to %(last)d.")
            self.add_error("last_page", text % {"first": self._page, "last": self._page_count})
        return given

    def regions(self) -> list[Region]:
        given = self.cleaned_data
        box: Any = tuple(given[edge] / 100 for edge in ("left", "top", "right", "bottom"))
        further = range(self._page + 1, (given["last_page"] or 0) + 1)
        first = Region(page=self._page, box=None if box == (0, 0, 1, 1) else box)
        return [first, *(Region(page=page) for page in further)]
