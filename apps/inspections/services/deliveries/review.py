"""Sorts a delivery's tables into one inspection for each tank, and says what is still open."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from itertools import combinations

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.core.languages.formats import localize, number
from apps.sites.models import User
from apps.tanks.models import Tank

from ...models import Delivery, DeliveryTable, Inspection, InspectionKind
from ...models.sources import TableKind
from ...readers import Notice, ReadError
from ...readers.floor.nominal import SAME_NOMINAL_MM
from ...readers.tables.scope import SURVEY_DAYS
from ..floor_plates import COUNT_FIELDS
from ..imports.floor import FloorPlan
from ..repeats import is_table_imported
from ..uploads import INSPECTION_KINDS
from .reading import Share, TableReader, TableReading
from .writing import about, checked_plan, notices_of, with_coverage

# They are written in one transaction, during which the site's other writes wait.
MAX_READINGS = 500_000


@dataclass
class Visit:
    """The inspection that one tank would get. `inspection` is unsaved."""

    inspection: Inspection
    shares: list[Share]
    stated_on: date | None = None
    warnings: list[Notice] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    # The floor's zones whose number of plates is not recorded, with how many the tables name.
    uncounted: dict[str, int] = field(default_factory=dict)

    @property
    def tank(self) -> Tank:
        return self.inspection.tank

    @property
    def kinds(self) -> tuple[str, ...]:
        """Those that its tables allow, the usual one first."""
        held = {share.kind for share in self.shares}
        strictest = next((kind for kind in INSPECTION_KINDS if kind in held), TableKind.SETTLEMENT)
        return INSPECTION_KINDS[strictest]


@dataclass
class DeliveryReview:
    readings: dict[int, TableReading]  # by the id of each table that is not left out
    visits: list[Visit] = field(default_factory=list)
    # With the number of rows of each, including those that a person has matched or left out.
    unknown_tags: dict[str, int] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    # What only takes a person's word. The import can be tried before that.
    to_confirm: list[str] = field(default_factory=list)

    @property
    def obstacles(self) -> list[str]:
        of_tanks = [
            about(visit.tank.tag, fault) if len(self.visits) > 1 else fault
            for visit in self.visits
            for fault in visit.faults
        ]
        return [*self.faults, *of_tanks, *self.to_confirm]

    @property
    def is_read(self) -> bool:
        """Until every table is, the dates would be those of a part of the delivery."""
        return all(reading.shares for reading in self.readings.values())

    @property
    def ready(self) -> bool:
        return not self.obstacles


def review_delivery(actor: User, delivery: Delivery) -> DeliveryReview:
    """It writes nothing."""
    reader = TableReader(delivery)
    tables = list(delivery.tables.exclude(kind="").select_related("file"))
    review = DeliveryReview({table.pk: reader.read(table) for table in tables})
    by_tank = _by_tank(delivery, reader, review)
    if not tables and delivery.tank:
        by_tank[delivery.tank] = []
    for tank, shares in by_tank.items():
        visit = _visit(delivery, tank, shares, is_alone=len(by_tank) == 1)
        review.visits.append(visit)
        if not visit.faults:
            _check(actor, visit, reader, review)
    for reading in review.readings.values():
        _note_open_points(reading, review)
    review.faults += _overlaps(tables)
    if not review.visits and not review.faults:
        review.faults.append(_("Nothing is left to import. Choose a tank, or a table."))
    if sum(len(share.read) for visit in review.visits for share in visit.shares) > MAX_READINGS:
        text = _("A delivery holds at most %s readings. Import the floor scan on its own.")
        review.faults.append(text % number(MAX_READINGS, ","))
    return review


def _by_tank(
    delivery: Delivery, reader: TableReader, review: DeliveryReview
) -> dict[Tank, list[Share]]:
    shares = [share for reading in review.readings.values() for share in reading.shares]
    named = {reader.tank_of(share.tag) or share.tag: share.tag for share in shares if share.tag}
    by_tank: dict[Tank, list[Share]] = defaultdict(list)
    for share in shares:
        # In a delivery of one tank, not every table repeats its tag.
        tag = share.tag or (next(iter(named.values())) if len(named) == 1 else "")
        if not delivery.tank and not reader.tank_tagged(tag):
            review.unknown_tags[tag] = review.unknown_tags.get(tag, 0) + len(share.read or ())
        if tank := reader.tank_of(tag):
            by_tank[tank].append(share)
    for tag in review.unknown_tags:
        if reader.tank_of(tag) or delivery.tank_matches.get(tag, 0) is None:
            continue
        if tag:
            text = _("The site has no tank %s. Say which tank it is, or leave it out.") % tag
        else:
            text = _("A table names no tank. Say which tank it is of, or leave it out.")
        review.faults.append(text)
    return by_tank


def _visit(delivery: Delivery, tank: Tank, shares: list[Share], *, is_alone: bool) -> Visit:
    details = dict(delivery.details)
    entered = details.pop("inspected_on", None)
    entered_on = date.fromisoformat(entered) if entered else None
    if not is_alone:
        # A count is of one floor.
        details = {
            name: said for name, said in details.items() if name not in COUNT_FIELDS.values()
        }
    visit = Visit(Inspection(tank=tank, **details), shares)
    inspection = visit.inspection
    days = sorted(filter(None, (each.read.inspected_on or each.table.found_on for each in shares)))
    are_apart = bool(days) and (days[-1] - days[0]).days > SURVEY_DAYS
    if days and not are_apart:
        visit.stated_on = days[0]
    # In a campaign each tank has its own day.
    day = (entered_on or visit.stated_on) if is_alone else (visit.stated_on or entered_on)
    if day:
        inspection.inspected_on = day
    elif are_apart:
        text = _(
            "The tables are dated from %(first)s to %(last)s. Leave out those of another "
            "inspection, or give the date."
        )
        visit.faults.append(text % {"first": localize(days[0]), "last": localize(days[-1])})
    else:
        visit.faults.append(_("Give the date of the inspection."))
    if not inspection.kind and not shares:
        visit.faults.append(_("No table is imported, so say which kind of inspection this was."))
    elif not inspection.kind or (inspection.kind not in visit.kinds and not is_alone):
        inspection.kind = visit.kinds[0]
    elif inspection.kind not in visit.kinds:
        text = _("These readings cannot be of this kind of inspection: %s.")
        visit.faults.append(text % InspectionKind(inspection.kind).label.lower())
    return visit


def _check(actor: User, visit: Visit, reader: TableReader, review: DeliveryReview) -> None:
    inspection = visit.inspection
    try:
        inspection.full_clean()
    except ValidationError as error:
        visit.faults.append(joined(error.messages, " "))
        return
    for at, share in enumerate(visit.shares):
        try:
            share = reader.read_for(share, visit.tank, inspection.inspected_on)
            plan = checked_plan(actor, inspection, share)
        except ReadError as error:
            review.readings[share.table.pk].refuse(error)
            visit.faults.append(_("“%s” does not fit the tank's records.") % share.table)
            continue
        visit.shares[at] = share
        if isinstance(plan, FloorPlan):
            visit.uncounted |= plan.floor.uncounted()
        visit.warnings += notices_of(inspection, share, plan)
        table = share.table
        if is_table_imported(inspection, share.kind, table.file.sha256, table.read_options):
            visit.faults.append(_("“%s” was already imported for that day.") % table)
    visit.warnings = with_coverage(inspection, visit.shares, visit.warnings)
    if sum(share.kind == TableKind.SETTLEMENT for share in visit.shares) > 1:
        visit.faults.append(_("An inspection has one settlement survey. Leave the others out."))
    if _nominals_differ([share for share in visit.shares if share.kind == TableKind.FLOOR]):
        visit.faults.append(_("The floor's tables give different nominal thicknesses."))


def _nominals_differ(floors: list[Share]) -> bool:
    for one, other in combinations([share.read.nominals_used for share in floors], 2):
        for zone in one.keys() & other.keys():
            if abs(one[zone][0] - other[zone][0]) > SAME_NOMINAL_MM:
                return True
    return False


def _note_open_points(reading: TableReading, review: DeliveryReview) -> None:
    table = reading.table
    for error in (*reading.preview.questions, *reading.preview.errors[:1]):
        review.faults.append(about(str(table), error.message))
    if table.kind == TableKind.FINDINGS:
        for share in reading.shares:
            if not all(map(share.severity_of, share.read.rows)):
                review.to_confirm.append(about(str(table), _("Give each finding a severity.")))
    if table.needs_confirming and reading.shares:
        text = message("delivery.unconfirmed", "Confirm it, or leave it out.")
        review.to_confirm.append(about(str(table), text))


def _overlaps(tables: list[DeliveryTable]) -> list[str]:
    """A table that is marked over one that was found would give its readings twice."""
    text = _("“%(one)s” and “%(other)s” cover the same part of a page. Leave one out.")
    return [
        text % {"one": one, "other": other}
        for one, other in combinations(tables, 2)
        if (one.file_id, one.kind) == (other.file_id, other.kind)
        and "regions" in one.found_options | other.found_options
        and any(_meet(first, second) for first in one.boxes for second in other.boxes)
    ]


def _meet(one: dict, other: dict) -> bool:
    left, top = (max(one["box"][at], other["box"][at]) for at in (0, 1))
    right, bottom = (min(one["box"][at], other["box"][at]) for at in (2, 3))
    return one["page"] == other["page"] and right - left > 0.01 and bottom - top > 0.01
