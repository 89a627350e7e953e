"""The chapters of the final report on what was seen and measured."""

import base64
from io import BytesIO
from typing import Any

from django.utils.translation import gettext as _
from PIL import Image

from apps.core.languages.formats import localize
from apps.inspections.floor_map import floor_map_svg
from apps.inspections.models.checklists import Verdict
from apps.inspections.pictures import as_jpeg
from apps.planning.services.hand_back.contents import Contents
from apps.sites.models import Attachment

from .. import rows
from ..document import Cell, Column, Report

DEEPEST_SHOWN = 20
MAX_SPOTS = 400
MAX_PICTURES = 40
PICTURE_PIXELS = (900, 675)
TONES: dict[str, str] = {Verdict.FAILED: "red", Verdict.NOT_CHECKED: "amber"}


def file_notes(attachments: list[Attachment]) -> str:
    return " ".join(_("Attached: %s.") % one for one in attachments)


def examinations(report: Report, contents: Contents) -> None:
    report.heading(_("What was inspected"))
    table = []
    one: Any
    for one in contents.inspections:
        how = [one.get_technique_display(), one.tool, one.inspector]
        how += [member.certificate.holder for member in one.crew.select_related("certificate")]
        if one.coverage_percent is not None:
            how.insert(2, _("%.0f %% covered") % one.coverage_percent)
        table.append(
            (
                one.inspected_on,
                one.get_kind_display(),
                Cell(one.grade, "" if one.effectiveness else _("assumed")),
                Cell("; ".join(dict.fromkeys(filter(None, how))), file_notes(one.attached)),
                Cell(one.file.name, one.file_sha256) if one.file else _("Typed in"),
            )
        )
    report.table(rows.INSPECTIONS, table, _("No inspection is recorded in this outage."))
    if len(contents.internal_parts) > 1:
        report.note(_("The internal entries are the parts of one internal inspection."))


def visual(report: Report, contents: Contents) -> None:
    report.heading(_("Visual inspection"))
    if not contents.checks:
        report.paragraph(_("No checklist was filled in."))
    report.facts(
        [
            (item.place, Cell(verdict.label, tone=TONES.get(verdict, "")))
            for item, verdict in contents.checks
        ],
        columns=2,
    )


def _picture_svg(attachment: Attachment) -> str | None:
    """On a sheet of one size, so that pictures of any shape line up."""
    if (jpeg := as_jpeg(attachment.file)) is None:
        return None
    small = BytesIO()
    with Image.open(BytesIO(jpeg)) as image:
        image.thumbnail(PICTURE_PIXELS)
        image.save(small, "JPEG", quality=80)
    size = 'width="{}" height="{}"'.format(*PICTURE_PIXELS)
    source = f"data:image/jpeg;base64,{base64.b64encode(small.getvalue()).decode()}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{source}"/></svg>'


def _pictures(report: Report, findings: list[Any]) -> None:
    pictures = [
        (f"{number}. {finding.location}: {picture}", picture)
        for number, finding in enumerate(findings, 1)
        for picture in finding.pictures
    ]
    drawn = [(caption, _picture_svg(picture)) for caption, picture in pictures[:MAX_PICTURES]]
    shown = [(caption, svg) for caption, svg in drawn if svg]
    if shown:
        report.heading(_("Sketches and photographs"), 3)
    for start in range(0, len(shown), 2):
        report.picture_pair(shown[start : start + 2])
    if len(shown) < len(pictures):
        report.note(_("The evidence pack holds %d more.") % (len(pictures) - len(shown)))


def damage(report: Report, contents: Contents) -> None:
    report.heading(_("Damage found, and repairs proposed"))
    table = []
    findings: list[Any] = contents.findings
    for number, one in enumerate(findings, 1):
        if one.closed_on:
            evidence = _("Evidence: %s") % one.closure_evidence if one.closure_evidence else ""
            state = Cell(
                _("Closed %s") % localize(one.closed_on), f"{one.closure_note}\n{evidence}".strip()
            )
        else:
            state = Cell(
                _("Open, due %s") % localize(one.work_due_on), tone="red" if one.is_serious else ""
            )
        what = Cell(f"{one.location}: {one.description}", file_notes(one.attached))
        priority = Cell(one.get_severity_display(), one.found_on)
        table.append((number, priority, what, one.proposed_repair, state))
    columns = [
        Column(_("No."), 0.5),
        Column(_("Priority"), 1.1),
        Column(_("Place, damage and size"), 3.6),
        Column(_("Proposed repair"), 2.4),
        Column(_("State"), 2.4),
    ]
    report.table(columns, table, _("No finding was open in this outage."))
    _pictures(report, findings)


def _deepest_losses(report: Report, contents: Contents) -> None:
    units = report.units
    readings = contents.floor_readings.exclude(loss_mm=None).select_related("component")
    deepest = list(readings.order_by("-loss_mm", "id")[:DEEPEST_SHOWN])
    if not deepest:
        return
    if svg := floor_map_svg(contents.tank):
        report.picture(_("Floor map"), svg, 0.8)
    is_placed = any(one.x_mm is not None for one in deepest)
    figures = {"x_mm": "x", "y_mm": "y"} if is_placed else {}
    figures["loss_mm"] = _("Loss")
    report.heading(_("The deepest losses in the floor, as found"), 3)
    report.table(
        [
            Column(_("Zone"), 1.5),
            Column(_("Plate")),
            Column(_("Side"), 1.3),
            *(rows.with_unit(title, "mm", units) for title in figures.values()),
        ],
        [
            (
                one.component,
                one.plate,
                one.get_side_display(),
                *(rows.number(getattr(one, name), "mm", units) for name in figures),
            )
            for one in deepest
        ],
    )


def _spots(report: Report, contents: Contents) -> None:
    readings = contents.thickness_readings.select_related("component")
    readings = readings.order_by("component__kind", "component__number", "thickness_mm", "id")
    by_part: dict[Any, list[Any]] = {}
    for one in readings.iterator():
        by_part.setdefault(one.component, []).append(one)
    if not by_part:
        return
    most = max(MAX_SPOTS // len(by_part), 1)
    table = []
    for part, spots in by_part.items():
        texts = [
            f"{rows.number(one.thickness_mm, 'mm', report.units)} {one.location}".strip()
            for one in spots[:most]
        ]
        if len(spots) > most:
            texts.append(_("and %d thicker") % (len(spots) - most))
        table.append((part, "; ".join(texts)))
    title = rows.with_unit(_("Thickness and place, the thinnest first"), "mm", report.units).title
    report.heading(_("Thickness readings"), 3)
    report.table([Column(_("Component")), Column(title, 4.5)], table)


def thickness(report: Report, contents: Contents) -> None:
    units = report.units
    report.heading(_("Thickness as found"))
    report.table(
        [
            Column(_("Component"), 2),
            Column(_("Readings"), right=True),
            rows.with_unit(_("Nominal"), "mm", units),
            rows.with_unit(_("Minimum measured"), "mm", units, 1.5),
        ],
        [
            (
                one.name,
                one.readings,
                rows.number(one.nominal_mm, "mm", units),
                rows.number(one.least_mm, "mm", units) or _("no loss reported"),
            )
            for one in contents.measured
        ],
        _("No thickness was measured in this outage."),
    )
    _deepest_losses(report, contents)
    _spots(report, contents)
