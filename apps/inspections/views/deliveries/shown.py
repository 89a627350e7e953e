"""What the pages of a delivery show of it and of each table."""

import math
from typing import Any

import numpy as np
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.core.units import UnitSystem, unit_of
from apps.sites.access import find
from apps.sites.models import Role
from apps.tanks.views.pages import tank_context

from ...models import Delivery, DeliveryTable
from ...models.sources import TableKind
from ...readers import ZONES, FloorSurvey
from ...services.deliveries.reading import Share, TableReading


def find_delivery(request: HttpRequest, pk: int, least: Role | None = None) -> Delivery:
    return find(request, Delivery.objects.select_related("site", "tank", "job"), pk, least)


def delivery_context(delivery: Delivery, title: str, **more: Any) -> dict[str, Any]:
    page = tank_context(delivery.tank, title) if delivery.tank else {"title": title}
    return {**page, "site": delivery.site, "delivery": delivery, **more}


def picture(file_id: int, page: int, boxes: list[dict[str, Any]]) -> dict[str, Any]:
    """A page's picture, and where on it those boxes lie."""
    styles = []
    for left, top, right, bottom in (each["box"] for each in boxes if each["page"] == page):
        size = f"width: {right - left:.2%}; height: {bottom - top:.2%}"
        styles.append(f"left: {left:.2%}; top: {top:.2%}; {size}")
    return {"page": page, "url": reverse("report-page", args=[file_id, page]), "boxes": styles}


def place_of(table: DeliveryTable) -> str:
    pages, name = table.pages, table.file.name
    if len(pages) > 1:
        values = {"file": name, "first": pages[0], "last": pages[-1]}
        return _("%(file)s, pages %(first)d to %(last)d") % values
    if pages:
        return _("%(file)s, page %(page)d") % {"file": name, "page": pages[0]}
    if sheet := table.found_options.get("sheet"):
        return _("%(file)s, sheet %(sheet)s") % {"file": name, "sheet": sheet}
    return name


def _in_both_units(value_mm: float, units: str, *, file_in_inches: bool) -> str:
    """In the site's unit, and in the file's if that is another."""
    own = unit_of("mm", units)
    of_file = unit_of("mm", UnitSystem.US if file_in_inches else UnitSystem.METRIC)
    first, second = (
        joined((unit.rounded(value_mm), unit.symbol), "\N{NO-BREAK SPACE}")
        for unit in (own, of_file)
    )
    return first if first == second else joined((first, second), " = ")


def _thickness_gist(rows: list[Any], units: str, file_in_inches: bool) -> str:
    least = min(rows, key=lambda row: row.remaining_mm)
    part = _("course %d") % least.course if least.course else _("roof")
    values = {
        "count": len(rows),
        "least": _in_both_units(least.remaining_mm, units, file_in_inches=file_in_inches),
        "place": joined(filter(None, (part, least.location))),
    }
    return _("Readings: %(count)d. The thinnest is %(least)s (%(place)s).") % values


def _floor_gist(survey: FloorSurvey, units: str, file_in_inches: bool) -> str:
    counts = {"count": len(survey), "plates": len(survey.plate_names)}
    text = _("Readings: %(count)d. Plates: %(plates)d.") % counts
    if np.isnan(survey.loss_mm).all():
        return text
    at = int(np.nanargmax(survey.loss_mm))
    values = {
        "loss": _in_both_units(float(survey.loss_mm[at]), units, file_in_inches=file_in_inches),
        "plate": survey.plate_names[survey.plate_index[at]],
    }
    text += " " + _("The deepest loss is %(loss)s, on plate %(plate)s.") % values
    least_mm, most_mm = survey.nominals_used.get(ZONES[survey.zone[at]], (0, math.inf))
    if least_mm == most_mm:
        left_mm = least_mm - float(survey.loss_mm[at])
        text += " " + _("It leaves %s.") % _in_both_units(
            left_mm, units, file_in_inches=file_in_inches
        )
    return text


def _share_gist(share: Share, units: str, file_in_inches: bool) -> str:
    read = share.read
    if share.kind == TableKind.FLOOR:
        return _floor_gist(read, units, file_in_inches)
    if share.kind == TableKind.THICKNESS:
        return _thickness_gist(read.rows, units, file_in_inches)
    if share.kind == TableKind.SETTLEMENT:
        levels_mm = [station.elevation_mm for station in read.rows]
        span = unit_of("mm", units).show(max(levels_mm) - min(levels_mm))
        text = _("Stations: %(count)d, with %(span)s between the highest and the lowest.")
        return text % {"count": len(read), "span": span}
    if share.kind == TableKind.CHECKS:
        return _("Readings: %d.") % len(read)
    return _("Findings: %d.") % len(read)


def gist(reading: TableReading | None, units: str) -> str:
    """What was read, in a line that can be held against the report."""
    shares = [share for share in reading.shares if share.read] if reading else []
    if len(shares) > 1:
        values = {"tanks": len(shares), "count": sum(len(share.read) for share in shares)}
        return _("Tanks: %(tanks)d. Rows: %(count)d.") % values
    if reading is None or not shares:
        return ""
    columns = (column for column in reading.preview.columns if column.quantity)
    return _share_gist(shares[0], units, any(column.unit in ("in", "mil") for column in columns))
