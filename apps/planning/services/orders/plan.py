"""What importing a list of orders would change. Making a plan saves nothing."""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.core.external import number_key
from apps.inspections.readers import ReadError
from apps.inspections.readers.errors import quoted
from apps.sites.models import Site

from ...models import WorkOrder
from ...readers.order_list import OrderList, OrderOptions
from ..work_orders import ENDED, WRITTEN_BACK, Order, inspection_name, update_order
from .matching import By, Match, Matcher
from .work import Work

CANCELLED = WorkOrder.Status.CANCELLED


@dataclass
class Edit:
    match: Match
    # None if the work is no longer due.
    work: Work | None
    before: Order | None
    after: Order

    @property
    def is_change(self) -> bool:
        if self.before is None:
            return True
        return any(getattr(self.before, name) != getattr(self.after, name) for name in WRITTEN_BACK)

    @property
    def is_replacement(self) -> bool:
        return self.before is not None and self.before.number != self.after.number

    @property
    def title(self) -> str:
        if self.work:
            return self.work.title
        if isinstance(self.after, WorkOrder):
            return _("%(inspection)s, since recorded") % {
                "inspection": inspection_name(self.after.kind)
            }
        return _("A repair, since closed")

    @property
    def awaits_record(self) -> bool:
        return self.work is not None and self.after.status == WorkOrder.Status.COMPLETED

    @property
    def is_planned_late(self) -> bool:
        if not (self.work and self.work.due_on and self.after.planned_on):
            return False
        return self.after.status not in ENDED and self.after.planned_on > self.work.due_on

    def precedence(self) -> tuple[object, ...]:
        """Among the orders of one piece of work: a live one, the surest, and then the next."""
        after, by = self.after, self.match.by
        is_ours = self.before is not None and not self.is_replacement
        planned_on = after.planned_on or date.max
        return by != By.PERSON, after.status == CANCELLED, not is_ours, by, planned_on


class OrderPlan:
    def __init__(self, site: Site, listed: OrderList, options: OrderOptions) -> None:
        self.listed = listed
        self.faults: list[ReadError] = []
        self.unknown_statuses: list[str] = []
        self.edits: list[Edit] = []
        self.matcher = Matcher(site, options)
        self.matcher.load_earlier_cycles(listed.rows)
        matches = [self.matcher.match(row) for row in listed.rows]
        # Orders for pumps, pipes and other sites' tanks.
        self.others = [match.row for match in matches if not (match.tank or match.why_not)]
        rivals: dict[object, list[Edit]] = defaultdict(list)
        for match in self._without_repeats([match for match in matches if match.targets]):
            for target in match.targets:
                edit = self._edit(match, target)
                rivals[_identity(edit.after)].append(edit)
        for edits in rivals.values():
            self._choose(edits)
        used = {id(edit.match) for edit in self.edits}
        self.left_out = [match for match in matches if match.why_not and id(match) not in used]
        self.edits.sort(key=lambda edit: edit.match.row.row)
        for edit in {edit.match.row.row: edit for edit in self.edits}.values():
            self._check(edit)
        self.faults.sort(key=lambda fault: fault.row or 0)

    def _without_repeats(self, matches: list[Match]) -> list[Match]:
        """A list of operations has a row for each, under one order number."""
        firsts: dict[object, Match] = {}
        for match in matches:
            row = match.row
            first = firsts.setdefault((number_key(row.number), id(match.targets[0])), match).row
            if first.status != row.status:
                cause = _("order %(number)s has another status in row %(row)d.")
                names = {"number": quoted(row.number), "row": first.row}
                self.faults.append(ReadError(cause % names, row.row))
        return list(firsts.values())

    def _check(self, edit: Edit) -> None:
        row = edit.match.row
        self.faults += row.faults
        try:
            edit.after.clean_fields(exclude=["tank", "number", "counted_from"])
        except ValidationError as error:
            self.faults.append(ReadError(error.messages[0], row.row))
        if row.status_text and row.status is None and row.status_text not in self.unknown_statuses:
            self.unknown_statuses.append(row.status_text)
            cause = _("the status %s is not known. Say what it means.") % quoted(row.status_text)
            self.faults.append(ReadError(cause, row.row, self.listed.headers["status"][0]))

    def _edit(self, match: Match, target: Work | Order) -> Edit:
        row = match.row
        work = target if isinstance(target, Work) else None
        order = (target.order or target.new_order()) if isinstance(target, Work) else target
        values: dict[str, object] = {"number": row.number}
        if row.status:
            values["status"] = row.status
        if self.listed.has_dates:
            values["planned_on"] = row.planned_on
        after = copy(order)
        update_order(after, values)
        return Edit(match, work, order if order.pk else None, after)

    def _choose(self, edits: list[Edit]) -> None:
        best = min(edits, key=Edit.precedence)
        standing = best.before if best.is_replacement else None
        is_live = standing is not None and standing.status != CANCELLED
        # Neither a cancelled order nor a guess displaces an order that stands.
        is_weak = best.after.status == CANCELLED or best.match.by in (By.TEXT, By.DEFAULT)
        is_ended = any(not e.is_replacement and e.after.status == CANCELLED for e in edits)
        if standing and is_live and is_weak and not is_ended and best.match.by != By.PERSON:
            number = standing.number
        else:
            number = best.after.number
            self.edits.append(best)
        for edit in edits:
            if edit.after.number != number:
                edit.match.why_not = _("Order %(number)s is for that work.") % {"number": number}

    @property
    def is_ready(self) -> bool:
        return bool(self.edits) and not self.faults

    @property
    def changes(self) -> list[Edit]:
        return [edit for edit in self.edits if edit.is_change]

    def counts(self) -> dict[str, int]:
        changes = self.changes
        new = sum(edit.before is None or edit.is_replacement for edit in changes)
        return {
            "new": new,
            "changed": len(changes) - new,
            "same": len(self.edits) - len(changes),
            "left_out": len(self.left_out),
            "others": len(self.others),
        }


def _identity(order: Order) -> object:
    if isinstance(order, WorkOrder):
        return order.tank_id, order.kind, order.counted_from
    return order.repair
