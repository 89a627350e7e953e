"""Records an inspection for a moment, to see what it would do, and takes it all back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace

import numpy as np
from django.db import transaction

from apps.sites.log.write import locked
from apps.sites.models import User
from apps.tanks.models import Repair

from ...models import DeliveryTable, Inspection, Upload
from ...models.findings import Severity
from ...models.sources import TableKind
from ...readers import FloorSurvey, Records
from .reading import Share
from .writing import write_inspection

# The site's lock is held while so many rows are written.
MAX_TRIAL_ROWS = 20_000
UNTHINNED_ROWS = 1000
MAX_TRIAL_FINDINGS = 20
READING_ARRAYS = ("plate_index", "zone", "side", "loss_mm", "x_mm", "y_mm", "row", "flags")


class TooLargeToTry(Exception):
    pass


def share_of(upload: Upload, read: FloorSurvey | Records) -> Share:
    """A survey's file, as a delivery of one table."""
    return Share(DeliveryTable(file=upload.file, kind=upload.kind), "", upload.options, read)


def _deepest(survey: FloorSurvey, repairs: Sequence[Repair]) -> FloorSurvey:
    """All that a date rests on: each plate's deepest loss by side, and what repairs leave."""
    limits_mm = sorted({one.covers_from_mm - 1e-6 for one in repairs if one.covers_from_mm})
    loss_mm = np.nan_to_num(survey.loss_mm, nan=-np.inf)
    group = survey.plate_index.astype(np.int64)
    for codes in (survey.zone, survey.side, np.searchsorted(limits_mm, loss_mm, side="right")):
        group = group * (int(codes.max()) + 1) + codes
    deepest_mm = np.full(int(group.max()) + 1, -np.inf)
    np.maximum.at(deepest_mm, group, loss_mm)
    candidates = np.flatnonzero(loss_mm == deepest_mm[group])
    kept = np.sort(candidates[np.unique(group[candidates], return_index=True)[1]])
    return replace(survey, **{name: getattr(survey, name)[kept] for name in READING_ARRAYS})


def _thinnest(read: Records) -> Records:
    """Each component's thinnest reading, and every reading of a thinned area."""
    thickest_first = sorted(read.rows, key=lambda row: -row.remaining_mm)
    plain = {row.course: row for row in thickest_first if not row.thinned_area}
    return replace(read, rows=(*plain.values(), *(row for row in read.rows if row.thinned_area)))


def _thinned(share: Share, repairs: Sequence[Repair]) -> Share:
    read = share.read
    if share.kind == TableKind.FINDINGS:
        worst = [row for row in read.rows if share.severity_of(row) == Severity.CRITICAL]
        return replace(share, read=replace(read, rows=tuple(worst[:MAX_TRIAL_FINDINGS])))
    if share.kind == TableKind.FLOOR and len(read) > UNTHINNED_ROWS:
        return replace(share, read=_deepest(read, repairs))
    # A repair of a wall may uncover any other of its readings.
    walls_repaired = any(not repair.component.is_floor for repair in repairs)
    if share.kind == TableKind.THICKNESS and len(read) > UNTHINNED_ROWS and not walls_repaired:
        return replace(share, read=_thinnest(read))
    return share


@contextmanager
def on_trial(actor: User, inspection: Inspection, shares: Sequence[Share]) -> Iterator[Inspection]:
    """Within it the tank's records hold the inspection. Do only quick work there."""
    later = Repair.objects.filter(
        component__tank=inspection.tank, repaired_on__gte=inspection.inspected_on
    )
    repairs = list(later.select_related("component"))
    shares = [_thinned(share, repairs) for share in shares]
    if sum(len(share.read) for share in shares) > MAX_TRIAL_ROWS:
        raise TooLargeToTry
    tried = copy(inspection)
    with locked(inspection.tank.site):
        write_inspection(actor, tried, shares)
        yield tried
        transaction.set_rollback(True)
