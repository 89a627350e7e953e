from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.core.forms import PageForm
from apps.core.languages.formats import number
from apps.inspections.models import InspectionKind

from ...models import WorkOrder
from ...readers.order_list import MAX_FILE_BYTES, MAX_ORDER_ROWS
from ...services.orders.export import DATE_FORMATS, SYSTEMS
from ...services.orders.matching import LEAVE_OUT, By, Match
from ...services.orders.plan import OrderPlan
from ...services.orders.work import Work

# A page shows, and a form may post, only so many rows.
MOST_SHOWN = 300
WORK_CHOICES = [
    ("", _("Inspections and repairs")),
    ("inspections", _("Inspections")),
    ("repairs", _("Repairs")),
]


def a_year_on() -> date:
    return timezone.localdate() + timedelta(days=365)


class WorkFilter(PageForm):
    q = forms.CharField(label=_("Search"), max_length=200, required=False)
    work = forms.ChoiceField(
        label=_("Work"), choices=[*WORK_CHOICES, ("rounds", _("Rounds"))], required=False
    )
    order = forms.ChoiceField(
        label=_("Order"),
        choices=[
            ("", _("All")),
            ("none", _("None, or cancelled")),
            ("open", pgettext_lazy("order or check", "Open")),
            ("completed", _("Completed, but not recorded")),
        ],
        required=False,
    )
    due_by = forms.DateField(label=_("Due by"), required=False)

    def keeps(self, work: Work) -> bool:
        asked, tank = self.cleaned_data, work.tank
        kind = "inspections" if work.is_inspection else "repairs"
        if work.key == InspectionKind.ROUTINE:
            kind = "rounds"
        state = "completed" if work.awaits_record else "open" if work.is_ordered else "none"
        number = work.order.number if work.order else ""
        words = f"{tank.tag} {tank.equipment_number} {work.title} {work.reference} {number}"
        sought = asked["q"].casefold()
        return (
            (sought.lstrip("0") if sought.isdigit() else sought) in words.casefold()
            and asked["work"] in ("", kind)
            and asked["order"] in ("", state)
        )


class ExportForm(PageForm):
    groups = (
        (_("What to order"), ["due_by", "work", "with_rounds", "with_ordered"]),
        (_("The file"), ["system", "file_type", "inspection_type", "repair_type", "date_format"]),
    )

    system = forms.ChoiceField(
        label=_("For"), choices=[(key, system.name) for key, system in SYSTEMS.items()]
    )
    file_type = forms.ChoiceField(label=_("As"), choices=[("xlsx", "XLSX"), ("csv", "CSV")])
    due_by = forms.DateField(
        label=_("Due by"), required=False, initial=a_year_on, help_text=_("Empty for all of it.")
    )
    work = forms.ChoiceField(label=_("Work"), choices=WORK_CHOICES, required=False)
    with_rounds = forms.BooleanField(label=_("With each tank's next round"), required=False)
    with_ordered = forms.BooleanField(label=_("With work that has an order"), required=False)
    inspection_type = forms.CharField(
        label=_("Order type of an inspection"),
        max_length=20,
        required=False,
        help_text=_("If empty: PM02 for SAP PM, and PM for Maximo."),
    )
    repair_type = forms.CharField(
        label=_("Order type of a repair"),
        max_length=20,
        required=False,
        help_text=_("If empty: PM01 for SAP PM, and CM for Maximo."),
    )
    date_format = forms.ChoiceField(
        label=_("Dates"),
        choices=[("", _("As dates")), *((name, name) for name in DATE_FORMATS)],
        required=False,
    )


class UploadForm(PageForm):
    file = forms.FileField(label=_("List of orders"))

    def prepare(self) -> None:
        text = _("XLSX, XLS, CSV, text or HTML, of up to %(rows)s rows and %(size)d MB.")
        limits = {"rows": number(MAX_ORDER_ROWS, ","), "size": MAX_FILE_BYTES >> 20}
        self.fields["file"].help_text = text % limits


class AnswersForm(PageForm):
    """What a preview asks. Its fields are named by what they answer, and not by their place."""

    date_order = forms.ChoiceField(
        label=_("Dates such as 03/04/2027"),
        choices=[("", _("As the file shows")), ("dmy", _("Day first")), ("mdy", _("Month first"))],
        required=False,
    )
    kind = forms.ChoiceField(
        label=_("An order that names no work is for"),
        choices=[("", _("Nothing: leave it out")), *InspectionKind.choices],
        required=False,
    )

    def __init__(self, *args: Any, plan: OrderPlan, options: dict[str, Any]) -> None:
        self.plan, self.options = plan, options
        super().__init__(*args, initial=options)

    def prepare(self) -> None:
        meanings = self.options.get("statuses", {})
        used = {row.status_text for row in self.plan.listed.rows} & meanings.keys()
        self.statuses = sorted({*self.plan.unknown_statuses[:MOST_SHOWN], *used})
        for text in self.statuses:
            self.fields[f"status:{text}"] = forms.ChoiceField(
                label=_("The status %(status)s means") % {"status": text},
                choices=[("", _("Choose")), *WorkOrder.Status.choices],
                initial=meanings.get(text),
                required=False,
            )
        guessed = [
            edit.match for edit in self.plan.edits if edit.match.by not in (By.REFERENCE, By.NUMBER)
        ]
        open_matches = [*guessed[:MOST_SHOWN], *self.plan.left_out[:MOST_SHOWN]]
        self.numbers = {match.row.number for match in open_matches if match.tank}
        for match in open_matches:
            if match.tank:
                self.fields[f"work:{match.row.number}"] = self._work_field(match)

    def _work_field(self, match: Match) -> forms.Field:
        assert match.tank is not None
        due = self.plan.matcher.work_of[match.tank.pk].values()
        titles = [(work.key, work.title[:60]) for work in due]
        label = _("Work of order %(number)s") % {"number": match.row.number}
        return forms.ChoiceField(
            choices=[("", _("As it was read")), *titles, (LEAVE_OUT, _("Leave it out"))],
            initial=self.options.get("matches", {}).get(match.row.number),
            required=False,
            widget=forms.Select(attrs={"aria-label": label}),
        )

    def choice_for(self, match: Match) -> forms.BoundField | None:
        return self[f"work:{match.row.number}"] if match.row.number in self.numbers else None

    def questions(self) -> list[forms.BoundField]:
        names = [*(f"status:{text}" for text in self.statuses), "kind"]
        if self.plan.listed.has_dates:
            names.append("date_order")
        return [self[name] for name in names]

    def answers(self) -> dict[str, Any]:
        given = self.cleaned_data

        def merged(option: str, prefix: str, keys: Any) -> dict[str, str]:
            asked = {key: given[prefix + key] for key in keys if prefix + key in self.data}
            values = self.options.get(option, {}) | asked
            return {key: value for key, value in values.items() if value}

        return {
            "date_order": given["date_order"] or None,
            "kind": given["kind"] or None,
            "statuses": merged("statuses", "status:", self.statuses),
            "matches": merged("matches", "work:", self.numbers),
        }
