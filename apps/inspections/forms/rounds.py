"""The grid of a round. Its rows are read by hand: a form field for each cell would be slow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm
from apps.core.languages.formats import from_typed
from apps.core.messages import labelled
from apps.tanks.models import Status, Tank

from ..models import Finding
from ..models.checklists import Verdict
from ..services.rounds.questions import Question, Questionnaire, fingerprint
from ..services.rounds.recording import MOST_TANKS, ItemReport, TankReport, known_defects

# Not a verdict: a defect that is not the one already open on its item.
NEW_DEFECT = "new"
NUMBER = forms.FloatField()


class TypedException(NamedTuple):
    item: str = ""
    verdict: str = Verdict.FAILED
    note: str = ""
    severity: str = ""


def parts_of(questionnaire: Questionnaire, tanks: Sequence[Tank]) -> list[Sequence[Tank]]:
    """As many tanks to a form as leave room under the server's limit on fields."""
    most_items = max((len(questionnaire.asked_of(tank)) for tank in tanks), default=0)
    # Each item sends at most a value or the state of its open finding; a fifth is kept spare.
    fields_per_tank = most_items + len(TypedException._fields) + 1
    size = int(0.8 * settings.DATA_UPLOAD_MAX_NUMBER_FIELDS) // fields_per_tank
    size = max(1, min(size, MOST_TANKS))
    return [tanks[start : start + size] for start in range(0, len(tanks), size)]


@dataclass
class TankRow:
    tank: Tank
    questions: list[Question]
    known: dict[str, Finding]
    # None until the form is sent.
    sent: QueryDict | None
    last_on: Any = None
    due_on: Any = None
    overdue: bool = False
    errors: list[str] = field(default_factory=list)

    @property
    def prefix(self) -> str:
        return f"t{self.tank.pk}"

    def _typed(self, name: str) -> str:
        return str(self.sent.get(f"{self.prefix}-{name}", "")).strip() if self.sent else ""

    @property
    def not_visited(self) -> bool:
        if self.sent is None:
            return self.tank.status != Status.IN_SERVICE
        return bool(self._typed("not_visited"))

    def values(self) -> list[tuple[Question, str, Finding | None]]:
        measured = (question for question in self.questions if question.unit)
        return [(one, self._typed(f"value-{one.key}"), self.known.get(one.key)) for one in measured]

    def open_defects(self) -> list[tuple[Question, str, Finding]]:
        asked = (one for one in self.questions if one.key in self.known and not one.unit)
        return [(one, self._typed(f"open-{one.key}"), self.known[one.key]) for one in asked]

    def exceptions(self) -> list[TypedException]:
        sent = self.sent or QueryDict()
        columns = (sent.getlist(f"{self.prefix}-{name}") for name in TypedException._fields)
        lines = [TypedException(*cells) for cells in zip(*_padded(columns), strict=True)]
        return [line for line in lines if line.item or line.note.strip() or line.severity]

    def lines(self) -> list[TypedException]:
        return self.exceptions() or [TypedException()]

    def _exception_reports(self) -> dict[str, ItemReport]:
        reports: dict[str, ItemReport] = {}
        for line in self.exceptions():
            if not line.item:
                raise ValidationError(_("Choose the item that the exception is about."))
            if line.item in reports:
                raise ValidationError(_("Two exceptions name the same item. Write them as one."))
            is_new = line.verdict == NEW_DEFECT
            verdict = Verdict.FAILED if is_new else line.verdict or Verdict.FAILED
            reports[line.item] = ItemReport(verdict, None, line.note, line.severity, is_new)
        return reports

    def report(self) -> TankReport:
        items = {one.key: ItemReport(said) for one, said, _known in self.open_defects() if said}
        items |= self._exception_reports()
        for question, text, _known in self.values():
            if text:
                given = items.get(question.key, ItemReport())
                items[question.key] = replace(given, value=_number(question, text))
        return TankReport(self.tank, not self.not_visited, items)


def _padded(columns: Any) -> list[list[str]]:
    filled = list(columns)
    length = max(map(len, filled))
    return [column + [""] * (length - len(column)) for column in filled]


def _number(question: Question, text: str) -> float:
    try:
        return NUMBER.clean(from_typed(text))
    except ValidationError as error:
        raise ValidationError(labelled(question.label, error.messages[0])) from None


class GridForm(PageForm):
    walked_on = forms.DateField(label=_("Day of the round"), initial=timezone.localdate)
    walked_by = forms.CharField(label=_("Walked by"), max_length=100)
    notes = forms.CharField(
        label=_("Notes"),
        max_length=2000,
        required=False,
        widget=forms.Textarea,
        help_text=_("Why a tank was not visited, say. A defect belongs with its tank."),
    )
    # What the person saw: they sign for no tank and no item that came later.
    tanks = forms.CharField(widget=forms.HiddenInput, required=False)
    wording = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self,
        data: Any = None,
        *args: Any,
        questionnaire: Questionnaire,
        tanks: Sequence[Tank],
        **kwargs: Any,
    ) -> None:
        known = known_defects(questionnaire.site, timezone.localdate())
        self.rows = [
            TankRow(tank, questionnaire.asked_of(tank), known[tank.pk], data) for tank in tanks
        ]
        self.questions = questionnaire.asked_of_any(tanks)
        self.tank_ids = ",".join(str(tank.pk) for tank in tanks)
        self.fingerprint = fingerprint(self.questions)
        self.reports: list[TankReport] = []
        super().__init__(data, *args, **kwargs)

    def clean(self) -> None:
        super().clean()
        seen = (self.cleaned_data.get("tanks"), self.cleaned_data.get("wording"))
        if seen != (self.tank_ids, self.fingerprint):
            text = _("The tanks or the checklist changed meanwhile. Look again, then sign.")
            self.add_error(None, text)
        for row in self.rows:
            try:
                self.reports.append(row.report())
            except ValidationError as error:
                row.errors = error.messages
        if len(self.reports) < len(self.rows):
            self.add_error(None, self.refusal())

    def refusal(self) -> str:
        tags = ", ".join(row.tank.tag for row in self.rows if row.errors)
        return _("Nothing was saved. Correct these tanks: %(tags)s.") % {"tags": tags}


class RoundWithdrawalForm(PageForm):
    reason = forms.CharField(label=_("Why"), max_length=500)
