"""Due work as a file from which SAP PM or Maximo can create orders."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from apps.inspections.models import InspectionKind
from apps.sites.models import Site

from ...models import Outage
from ..due_repairs import OUTAGE_JOB
from ..outages import work_list
from ..work_orders import SUMMARY_LENGTH
from .work import Work, due_work

DATE_FORMATS = {
    "yyyy-mm-dd": "%Y-%m-%d",
    "yyyymmdd": "%Y%m%d",
    "dd.mm.yyyy": "%d.%m.%Y",
    "dd/mm/yyyy": "%d/%m/%Y",
    "mm/dd/yyyy": "%m/%d/%Y",
}


@dataclass(frozen=True)
class System:
    name: str
    short_text_length: int
    # Order types are each company's own. These are the ones most often met.
    inspection_type: str
    repair_type: str
    # They are never translated, since a loader's mapping holds them.
    header: tuple[str, ...]


SYSTEMS = {
    "sap": System(
        "SAP PM", SUMMARY_LENGTH, "PM02", "PM01",
        (
            "Equipment", "Functional location", "Order type", "Priority", "Basic start date",
            "Basic finish date", "Short text", "Long text", "Reference", "Tank", "Order",
            "System status",
        ),
    ),
    "maximo": System(
        "Maximo", 100, "PM", "CM",
        (
            "ASSETNUM", "LOCATION", "WORKTYPE", "WOPRIORITY", "TARGSTARTDATE", "TARGCOMPDATE",
            "DESCRIPTION", "DESCRIPTION_LONGDESCRIPTION", "EXTERNALREFID", "TANK", "WONUM",
            "STATUS",
        ),
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Export:
    system: str
    due_by: date | None = None
    # "inspections", "repairs", or empty for both.
    work: str = ""
    with_rounds: bool = False
    with_ordered: bool = False
    inspection_type: str = ""
    repair_type: str = ""
    date_format: str = ""


def short_text(work: Work, length: int) -> str:
    """It ends in the reference, since a list of orders shows this text and no other."""
    room = length - len(work.reference) - 1
    whole = words = f"{work.tank.tag} {work.title}"
    # SAP counts a character outside the basic plane twice.
    while len(words.encode("utf-16-le")) > 2 * room:
        words = words[: min(room, len(words) - 1)]
    is_cut_in_a_word = whole[len(words) :][:1].isalnum()
    if is_cut_in_a_word and words.rfind(" ") > len(work.tank.tag):
        words = words.rpartition(" ")[0]
    return f"{words.rstrip(' ,;')} {work.reference}"


def _long_text(work: Work, units: str) -> str:
    opening = f"{work.tank.tag}: {work.title}" if work.is_inspection else work.tank.tag
    parts = [opening, _("Overdue") if work.overdue else "", *work.details(units)]
    sentences = (" ".join(part.split()) for part in parts if part)
    return " ".join(part if part.endswith(".") else f"{part}." for part in sentences)


def _is_kept_in_another(work: Work, system: str) -> bool:
    named = work.tank.external_system.casefold()
    return system not in named and any(other in named for other in SYSTEMS)


def work_to_export(site: Site, export: Export) -> list[Work]:
    return [
        work
        for work in due_work(site.tanks.all(), export.due_by, export.with_rounds)
        if export.work in ("", "inspections" if work.is_inspection else "repairs")
        and (export.with_ordered or not work.is_ordered)
        and not _is_kept_in_another(work, export.system)
    ]


def export_rows(site: Site, export: Export) -> Iterator[list[Any]]:
    system = SYSTEMS[export.system]
    outages = work_list(site).filter(state=Outage.State.NEXT)
    outage_starts = dict(outages.values_list("tank", "planned_on"))

    def written(day: date | None) -> date | str | None:
        return day.strftime(DATE_FORMATS[export.date_format]) if day and export.date_format else day

    yield list(system.header)
    for work in work_to_export(site, export):
        start_on = work.due_on
        if start_on and work.key.startswith((InspectionKind.INTERNAL, OUTAGE_JOB)):
            start_on = min(start_on, outage_starts.get(work.tank.pk) or start_on)
        order_type = export.repair_type or system.repair_type
        if work.is_inspection:
            order_type = export.inspection_type or system.inspection_type
        yield [
            work.tank.equipment_number,
            work.tank.functional_location,
            order_type,
            work.priority,
            written(start_on),
            written(work.due_on),
            short_text(work, system.short_text_length),
            _long_text(work, site.units),
            work.reference,
            work.tank.tag,
            work.order.number if work.order and work.is_ordered else "",
            "",
        ]
