"""Fills what is unknown from a site's answers, and remembers them for new tanks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from apps.sites.access import require
from apps.sites.log.batch import Batch, write_batches
from apps.sites.log.write import locked
from apps.sites.models import Role, Site, User
from apps.tanks.course_heights import missing_heights_m
from apps.tanks.defaults import defaults_of, is_unknown, save_defaults
from apps.tanks.edits import (
    MAX_SELECTED,
    Edit,
    about,
    check_edits,
    save_product_edits,
    staged_edits,
)
from apps.tanks.models import Product, TankDefaults

from .questions import questions_of
from .records import Question, TankRecords, site_records

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Answer:
    """`values` hold for the site, and `own` for tanks by id. Empty values leave it open."""

    key: str
    values: Values = field(default_factory=dict)
    own: Mapping[int, Values] = field(default_factory=dict)
    remember: bool = True


@dataclass
class Answered:
    """`left_open` says why an answer did not fit a tank. `unreached` tanks were past the limit."""

    tank_count: int = 0
    record_count: int = 0
    left_open: list[str] = field(default_factory=list)
    unreached: int = 0


@dataclass(frozen=True)
class Prepared:
    done: Answered
    tank_ids: set[int]
    batches: list[Batch]
    product_edits: list[Edit]
    remembered: list[tuple[Question, Values]]


def _edits(question: Question, records: TankRecords, values: Values) -> Iterator[Edit]:
    tank = records.tank
    unknown = question.unknown(records)
    if question.fact == "course_heights":
        heights_m = missing_heights_m(tank, records.courses, values.get("plate_width_m"))
        yield from (Edit(tank, one, {"height_m": heights_m[one.number]}) for one in unknown)
        return
    if question.confirms:
        for product in unknown:
            rest = [name for name in product.assumed_fields if name != question.confirms]
            yield Edit(tank, product, {"assumed_fields": rest})
        return
    for record in unknown:
        lacking = [name for name in values if is_unknown(getattr(record, name))]
        yield Edit(tank, record, {name: values[name] for name in lacking})


def _merge(values: dict[str, Any], more: Values) -> None:
    """Of two confirmations of one product, each takes its own field off the list."""
    assumed = values.get("assumed_fields")
    values.update(more)
    if assumed is not None:
        values["assumed_fields"] = [name for name in assumed if name in values["assumed_fields"]]


def _remember(defaults: TankDefaults, question: Question, values: Values) -> None:
    """The answer replaces an earlier one whole."""
    empty = TankDefaults()
    for name in question.fields:
        setattr(defaults, name, values.get(name, getattr(empty, name)))


def answer_questions(actor: User, site: Site, answers: Sequence[Answer]) -> Answered:
    """Saves all the answers or none. Each record is logged once, however many of them fill it.

    It stops at `MAX_SELECTED` tanks. The questions then stay open for the rest.
    """
    require(actor, site, Role.ENGINEER)
    last_entry = site.changes.values_list("sequence", flat=True).first() or 0
    prepared = _prepared(actor, site, answers)
    with locked(site):
        # Results change none of the records that are edited here, or that they are checked against.
        since = site.changes.filter(sequence__gt=last_entry).exclude(model__startswith="analysis.")
        if since.filter(Q(tank_id__in=prepared.tank_ids) | Q(tank_id=None)).exists():
            prepared = _prepared(actor, site, answers)
        write_batches(prepared.batches)
        save_product_edits(actor, prepared.product_edits)
        if prepared.remembered:
            defaults = defaults_of(site)
            for question, values in prepared.remembered:
                _remember(defaults, question, values)
            save_defaults(actor, defaults)
    return prepared.done


def _prepared(actor: User, site: Site, answers: Sequence[Answer]) -> Prepared:
    """It needs no lock."""
    done = Answered()
    tanks = site_records(site)
    questions = {question.key: question for question in questions_of(tanks)}
    for answer in answers:
        if answer.key not in questions:
            raise ValidationError({"question": _("There is no question %s.") % answer.key})
    edits: dict[Any, Edit] = {}
    # Those that differ go first, so that the limit never drops a tank's own answer.
    differing = {pk for answer in answers for pk in answer.own}
    for records in sorted(tanks, key=lambda one: one.tank.pk not in differing):
        own = _tank_edits(records, questions, answers, done.left_open)
        if own and done.tank_count == MAX_SELECTED:
            done.unreached += 1
        elif own:
            done.tank_count += 1
            for edit in own:
                _merge(edits.setdefault(edit.record, edit).values, edit.values)
    done.record_count = len(edits)
    of_tanks = [edit for edit in edits.values() if not isinstance(edit.record, Product)]
    check_edits(of_tanks)
    kept = [one for one in answers if one.values and one.remember]
    return Prepared(
        done,
        {edit.tank.pk for edit in of_tanks},
        staged_edits(actor, site, of_tanks),
        [edit for edit in edits.values() if isinstance(edit.record, Product)],
        [(questions[one.key], one.values) for one in kept if questions[one.key].remembered],
    )


def _tank_edits(
    records: TankRecords,
    questions: Mapping[str, Question],
    answers: Sequence[Answer],
    left_open: list[str],
) -> list[Edit]:
    """The site's answer passes over a tank that it does not fit. The tank's own is refused."""
    edits: list[Edit] = []
    tank = records.tank
    for answer in answers:
        if not (values := answer.own.get(tank.pk, answer.values)):
            continue
        try:
            edits += _edits(questions[answer.key], records, values)
        except ValidationError as error:
            if tank.pk in answer.own:
                raise ValidationError(about(tank, error.messages[0])) from None
            left_open.append(about(tank, error.messages[0]))
    return edits
