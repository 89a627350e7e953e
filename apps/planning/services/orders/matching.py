"""Finds the work for which each order of a list was raised."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import IntEnum

from django.utils.translation import gettext as _

from apps.analysis.models import DueDate
from apps.core.external import number_key
from apps.core.names import plate_key
from apps.inspections.models import InspectionKind
from apps.inspections.readers.words.cells import folded
from apps.sites.models import Site
from apps.tanks.models import Tank

from ...models import RepairOrder, WorkOrder
from ...readers.order_list import OrderOptions, OrderRow
from ..work_orders import Order
from .work import Work, due_work, inspections_due

LEAVE_OUT = "none"
# An order may be planned for a little after the day on which its inspection was made.
COMPLETION_LAG = timedelta(days=90)
SHORTEST_TELLING_TEXT = 12
_INSPECTION = re.compile(
    r"insp|ispez|pruf|survey|control|verific|visit|esame|examin|rond|round"
    r"|spessimetr"
)
# The first that fits counts, so "external UT" is a survey of thickness.
_KINDS = (
    (
        InspectionKind.INTERNAL,
        r"\bintern[aelo]*\b|\binnen|\binnere|interieur|out.of.service|hors.exploitation",
    ),
    (InspectionKind.EXTERNAL_THICKNESS, r"\but\b|thickness|ultras|spess[oi]|epaisseur|wanddicke"),
    (InspectionKind.ROUTINE, r"routin|monthly|mensil|mensuel|monatlich|\bro(?:und|nd[ae])\b"),
    (InspectionKind.EXTERNAL_VISUAL, r"\be[sx]tern[aelo]*\b|\baussen|\baussere|exterieur"),
)


class By(IntEnum):
    """What ties an order to its work, from the surest on."""

    PERSON = 0
    REFERENCE = 1
    NUMBER = 2
    TEXT = 3
    DEFAULT = 4


@dataclass
class Match:
    row: OrderRow
    tank: Tank | None = None
    by: By | None = None
    # One order may cover several pieces of work. An order stands for work that is no longer due.
    targets: list[Work | Order] = field(default_factory=list)
    why_not: str = ""


def kind_in(text: str) -> str | None:
    """The inspection that a short text names. "Repair internal roof" names none."""
    text = folded(text).replace("_", " ")
    if not _INSPECTION.search(text):
        return None
    # A roof's name says nothing of the inspection.
    text = re.sub(r"(?:in|ex)ternal float\w*", " ", text)
    return next((kind for kind, words in _KINDS if re.search(words, text)), None)


def _is_of_earlier_cycle(row: OrderRow, due: DueDate) -> bool:
    lag = timedelta(0)
    if row.status == WorkOrder.Status.COMPLETED:
        lag = min(COMPLETION_LAG, (due.due_on - due.counted_from) / 2)
    return (row.planned_on or date.max) <= due.counted_from + lag


class Matcher:
    def __init__(self, site: Site, options: OrderOptions) -> None:
        self.site, self.options = site, options
        self.chosen = {number_key(number): key for number, key in options.matches.items()}
        self.tanks = {tank.pk: tank for tank in site.tanks.all()}
        self.named: dict[tuple[str, str], list[Tank]] = defaultdict(list)
        for tank in self.tanks.values():
            self.named["equipment", number_key(tank.equipment_number).casefold()].append(tank)
            self.named["location", tank.functional_location.casefold()].append(tank)
            self.named["tag", plate_key(tank.tag)].append(tank)
        work = due_work(site.tanks.all())
        self.by_reference: dict[str, Work | Order] = {one.reference: one for one in work}
        self.work_of: dict[int, dict[str, Work]] = defaultdict(dict)
        for one in work:
            self.work_of[one.tank.pk][one.key] = one
        due = {one.order: one for one in work if one.order}
        self.by_number: dict[str, list[Work | Order]] = defaultdict(list)
        for model in (WorkOrder, RepairOrder):
            for order in model.objects.filter(tank__in=site.tanks.all()):
                order.tank = self.tanks[order.tank_id]
                self.by_number[number_key(order.number)].append(due.get(order, order))

    def load_earlier_cycles(self, rows: list[OrderRow]) -> None:
        """An inspection may have been recorded before its order's number came back."""
        unknown = {row.reference for row in rows} - self.by_reference.keys()
        ids = [int(text.removeprefix("RBI-I")) for text in unknown if text.startswith("RBI-I")]
        dues = DueDate.objects.filter(tank__in=self.site.tanks.all(), pk__in=ids)
        for one in inspections_due(dues):
            self.by_reference.setdefault(one.reference, one.order or one.new_order())

    def _tanks_named(self, row: OrderRow) -> list[Tank]:
        """Other equipment at a tank's location, such as its pump, is not the tank."""
        equipment = number_key(row.equipment).casefold()
        if equipment and (numbered := self.named.get(("equipment", equipment))):
            return numbered
        location = row.location.casefold()
        # Maximo's assets and locations are often named by the tag.
        names = [("location", location), ("tag", plate_key(row.tag))]
        names += [("tag", plate_key(row.equipment or location))]
        for role, name in names:
            tanks = self.named.get((role, name), []) if name else []
            is_its_tag = role == "tag" and name == plate_key(row.equipment)
            if tanks := [t for t in tanks if is_its_tag or not (equipment and t.equipment_number)]:
                return tanks
        return []

    def match(self, row: OrderRow) -> Match:
        tanks = self._tanks_named(row)
        chosen = self.chosen.get(number_key(row.number))
        known = self.by_number.get(number_key(row.number), [])
        # Two systems may give the same number to the orders of two tanks.
        if tanks and not any(target.tank in tanks for target in known):
            known = []
        referred = self.by_reference.get(row.reference)
        tank = tanks[0] if len(tanks) == 1 else None
        if not tank and (target := referred or next(iter(known), None)):
            tank = target.tank
        if tank is None:
            return Match(
                row, why_not=_("Several tanks have that number or location.") if tanks else ""
            )
        if chosen == LEAVE_OUT:
            return Match(row, tank, By.PERSON, why_not=_("You left it out."))
        if chosen:
            if work := self.work_of[tank.pk].get(chosen):
                return Match(row, tank, By.PERSON, [work])
            return Match(row, tank, why_not=_("The work that was chosen is not due on this tank."))
        if referred and tanks and referred.tank not in tanks:
            cause = _("Its reference is to work on %(tag)s.") % {"tag": referred.tank.tag}
            return Match(row, tank, why_not=cause)
        if referred:
            others = [target for target in known if target != referred]
            return Match(row, tank, By.REFERENCE, [referred, *others])
        if known:
            return Match(row, tank, By.NUMBER, known)
        if row.reference:
            return Match(row, tank, why_not=_("Its reference is to no work that is due."))
        return self._by_text(row, tank)

    def _by_text(self, row: OrderRow, tank: Tank) -> Match:
        work = self.work_of[tank.pk]
        text = plate_key(row.text).removeprefix(plate_key(tank.tag)).rstrip(".")
        repairs = [one for one in work.values() if _is_text_of_repair(text, one)]
        if len(repairs) == 1:
            return Match(row, tank, By.TEXT, [repairs[0]])
        named = (row.kind and kind_in(f"{row.kind} inspection")) or kind_in(row.text)
        kind = named or self.options.kind
        if kind is None:
            return Match(row, tank, why_not=_("It does not say which work it is for."))
        if kind not in work:
            return Match(row, tank, why_not=_("This tank has no such inspection due."))
        due = work[kind].source
        if isinstance(due, DueDate) and _is_of_earlier_cycle(row, due):
            return Match(row, tank, why_not=_("By its date, it is for an earlier inspection."))
        return Match(row, tank, By.TEXT if named else By.DEFAULT, [work[kind]])


def _is_text_of_repair(text: str, work: Work) -> bool:
    repair = work.source
    if isinstance(repair, DueDate) or not text:
        return False
    wordings = (work.title, repair.proposed_repair, repair.description)
    keys = [plate_key(wording).rstrip(".") for wording in wordings]
    is_telling = len(text) >= SHORTEST_TELLING_TEXT
    return text in keys or (is_telling and any(key.startswith(text) for key in keys))
