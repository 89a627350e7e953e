"""Complete the data: asks each open question once for the whole site."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.details import show_value
from apps.core.messages import labelled, shown
from apps.core.messages import render as render_message
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.edits import MAX_FAULTS
from apps.tanks.models import Product

from ..completion.answers import Answer, Answered, answer_questions
from ..completion.forms import AnswerForm
from ..completion.grades import grade_meanings
from ..completion.ranking import Concerned, OpenQuestion, dates_needing_data, open_questions
from ..open_facts import FACTS
from ..services.queue import waiting_assessments

# The tanks listed under each question, and under one that has the page to itself.
TANKS_LISTED = 50
TANKS_LISTED_ALONE = 300


@dataclass
class Row:
    concerned: Concerned
    url: str
    prefix: str
    form: AnswerForm | None
    left_open: bool


class Card:
    """One question on the page: the site's answer, and a row for each tank that may differ."""

    def __init__(self, request: HttpRequest, site: Site, asked: OpenQuestion, edits: bool) -> None:
        self.asked = asked
        self.data: Any = request.POST if request.method == "POST" else None
        self.units = site.units
        self.question = asked.question if edits else None
        self.form = self._form(asked.key)
        self.not_remembered = self._ticked(f"{asked.key}-once")
        self.grades = grade_meanings(asked.key)
        # A product's answer holds for all its tanks.
        self.may_differ = self.question is not None and self.question.model is not Product
        size = TANKS_LISTED_ALONE if "question" in request.GET else TANKS_LISTED
        self.page = Paginator(asked.tanks, size).get_page(request.GET.get("page"))
        sent = {name.rpartition("-")[0] for name in self.data or ()}
        listed = {each.tank.pk for each in self.page}
        # A tank's own answer counts even if the list has moved on since the page was opened.
        self.rows = [
            self._row(each)
            for each in asked.tanks
            if each.tank.pk in listed or f"{asked.key}-{each.tank.pk}" in sent
        ]

    def _form(self, prefix: str) -> AnswerForm | None:
        if self.question is None:
            return None
        return AnswerForm(self.data, question=self.question, prefix=prefix, units=self.units)

    def _ticked(self, name: str) -> bool:
        return name in (self.data or ())

    def _row(self, concerned: Concerned) -> Row:
        prefix = f"{self.asked.key}-{concerned.tank.pk}"
        form = self._form(prefix) if self.may_differ else None
        for field in form.fields.values() if form else ():
            field.widget.attrs["aria-label"] = shown(labelled(concerned.tank, field.label))
            if choices := getattr(field, "choices", None):
                field.choices = [("", _("As the site")), *choices[1:]]  # type: ignore[attr-defined]
        url = FACTS[self.asked.fact].url(concerned.tank)
        return Row(concerned, url, prefix, form, self._ticked(f"{prefix}-open"))

    @property
    def to_confirm(self) -> list[tuple[Product, str]]:
        """Each product with the library's value."""
        if not (self.asked.question and (name := self.asked.question.confirms)):
            return []
        column = Product._meta.get_field(name)
        products = dict.fromkeys(each.tank.product for each in self.asked.tanks)
        return [(one, show_value(column, getattr(one, name), self.units)) for one in products]

    @property
    def forms(self) -> list[AnswerForm]:
        return [form for form in (self.form, *(row.form for row in self.rows)) if form]

    @property
    def unfolded(self) -> bool:
        """Whether its tanks show at once: when dates wait on each, or some were filled in."""
        touched = (row.left_open or (row.form and row.form.has_changed()) for row in self.rows)
        only_way = self.asked.question is None and self.asked.date_count > 0
        return only_way or bool(self.data and any(touched))

    def answer(self) -> Answer | None:
        if self.form is None:
            return None
        own = {}
        for row in self.rows:
            if row.form and (row.left_open or row.form.values()):
                own[row.concerned.tank.pk] = {} if row.left_open else row.form.values()
        if not self.form.values() and not any(own.values()):
            return None
        return Answer(self.asked.key, self.form.values(), own, not self.not_remembered)


def _tell(request: HttpRequest, done: Answered, units: str) -> None:
    if count := done.tank_count:
        text = ngettext("Saved for %d tank.", "Saved for %d tanks.", count)
        messages.success(request, text % count)
    for why in done.left_open[:MAX_FAULTS]:
        messages.warning(request, _("Left open for %s") % render_message(why, units))
    if done.unreached:
        text = _("That is the most at once. Answer again for the other %d.")
        messages.warning(request, text % done.unreached)


def _save(request: HttpRequest, site: Site, cards: list[Card]) -> list[str]:
    """Returns the reasons why nothing was saved, if any."""
    if not all(form.is_valid() for card in cards for form in card.forms):
        return [_("Correct the marked fields.")]
    answers = [answer for card in cards if (answer := card.answer())]
    if not answers:
        return [_("Answer at least one question.")]
    try:
        _tell(request, answer_questions(signed_in(request), site, answers), site.units)
    except ValidationError as error:
        return error.messages
    return []


def complete_data(request: HttpRequest, pk: int) -> HttpResponse:
    posts = request.method == "POST"
    site = find(request, Site, pk, Role.ENGINEER if posts else None)
    edits = has_role(request.user, site, Role.ENGINEER)
    alone = request.GET.get("question")
    asked = [one for one in open_questions(site) if alone in (None, one.key)]
    if alone is not None and not asked:
        return redirect("complete-data", pk)
    cards = [Card(request, site, one, edits) for one in asked]
    faults = _save(request, site, cards) if posts else []
    if posts and not faults:
        return redirect(request.get_full_path())
    context = {
        "site": site,
        "title": _("Complete the data"),
        "sections": [
            (_("Questions that dates wait on"), [one for one in cards if one.asked.date_count]),
            (
                _("Questions that only sharpen risk and estimates"),
                [one for one in cards if not one.asked.date_count],
            ),
        ],
        "cards": cards,
        "answerable": any(card.form for card in cards),
        "alone": alone is not None,
        "faults": faults,
        "edits": edits,
        "has_tanks": site.tanks.exists(),
        "needing_data": dates_needing_data(site),
        "assessing": waiting_assessments(site),
    }
    return render(request, "analysis/complete_data.html", context)
