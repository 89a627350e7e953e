"""A round's grid on paper, to be walked with and entered later."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.core.languages.formats import localize
from apps.inspections.models import Finding
from apps.inspections.services.rounds.questions import Question, Questionnaire
from apps.inspections.services.rounds.recording import known_defects
from apps.tanks.models import Status, Tank

from .document import Column, Report, labelled

# Widths, in boxes for a cross. A page has room for so many.
PAGE_WIDTH, TAG_WIDTH, VALUE_WIDTH = 26, 3.5, 2
LINES_FOR_EXCEPTIONS = 8


def _width(question: Question) -> float:
    return VALUE_WIDTH if question.unit else 1


def _page_widths(questions: Sequence[Question]) -> list[list[Question]]:
    groups: list[list[Question]] = [[]]
    for question in questions:
        if sum(map(_width, groups[-1])) + _width(question) > PAGE_WIDTH:
            groups.append([])
        groups[-1].append(question)
    return groups


def _head(number: int, question: Question) -> Column:
    title = f"{number}. {Truncator(question.label).chars(50)}"
    return Column(f"{title} ({question.unit})" if question.unit else title, _width(question))


def _row(
    tank: Tank, group: Sequence[Question], asked: Sequence[Question], known: dict[str, Finding]
) -> list[str | None]:
    tag = tank.tag
    if tank.status != Status.IN_SERVICE:
        tag = _("%(tag)s (out of service)") % {"tag": tag}
    boxes = (("!" if one.key in known else "") if one in asked else None for one in group)
    return [tag, "", "", *boxes]


def sheet_pdf(questionnaire: Questionnaire, tanks: Sequence[Tank]) -> bytes:
    site, today = questionnaire.site, timezone.localdate()
    name = questionnaire.check.name if questionnaire.check else _("Routine round")
    title = labelled(site.name, name)
    footer = _("Printed on %(day)s. Enter it with the day of the round and who walked it.")
    report = Report(title, site.name, footer % {"day": localize(today)}, site.units)
    report.turn_sideways()
    report.heading(title, numbered=False)
    report.boxes(
        [Column(_("Day")), Column(_("Walked by"), 2), Column(_("Signature"), 2)], [[""] * 3]
    )
    report.note(
        _(
            "Tick each tank as visited or not. Leave a satisfactory item empty, cross a defect, "
            "and write measured values. A grey box does not apply; “!” marks an open finding."
        )
    )
    questions, known = questionnaire.asked_of_any(tanks), known_defects(site, today)
    numbers = {question: number for number, question in enumerate(questions, 1)}
    asked = {tank: questionnaire.asked_of(tank) for tank in tanks}
    first = [Column(_("Tank"), TAG_WIDTH), Column(_("Visited")), Column(_("Not visited"))]
    for group in _page_widths(questions):
        rows = [_row(tank, group, asked[tank], known[tank.pk]) for tank in tanks]
        columns = [*first, *(_head(numbers[one], one) for one in group)]
        if (spare := PAGE_WIDTH - sum(map(_width, group))) > PAGE_WIDTH / 2:
            columns.append(Column(_("Remarks"), spare / 2))
            rows = [[*row, ""] for row in rows]
        report.boxes(columns, rows, upright=True)

    report.heading(_("Exceptions"), 3)
    columns = [Column(_("Tank")), Column(_("Item")), Column(_("What is wrong, and where"), 7)]
    report.boxes([*columns, Column(_("Severity"))], [[""] * 4] * LINES_FOR_EXCEPTIONS)
    still_open = [
        (tank.tag, f"{numbers[one]}. {one.label}", Truncator(found.description).chars(200), "")
        for tank in tanks
        for one in asked[tank]
        if (found := known[tank.pk].get(one.key))
    ]
    if still_open:
        report.heading(_("Open findings"), 3)
        columns = [Column(_("Tank")), Column(_("Item"), 2), Column(_("Finding"), 5)]
        report.boxes([*columns, Column(_("Still there?"), 2)], still_open)
    report.heading(_("What satisfactory means"), 3)
    report.terms((f"{numbers[one]}. {one.label}", one.criterion) for one in questions)
    return report.pdf()
