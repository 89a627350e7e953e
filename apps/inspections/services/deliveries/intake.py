"""Takes a delivery's files, finds their tables, and keeps what a person says of them."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.names import plate_key
from apps.jobs.models import UNFINISHED
from apps.sites.access import require
from apps.sites.files import check_upload_size, store_file
from apps.sites.log.write import locked
from apps.sites.models import Role, Site, StoredFile, User
from apps.tanks.models import Tank

from ... import readers
from ...models import Delivery, DeliveryFile, DeliveryTable
from ...models.findings import Severity
from ...models.sources import TableKind
from ...readers import NO_TEXT, Part, PdfError, ReadError, ReadOptions, Region
from ...readers.files.workbook import is_workbook
from ...readers.tables.table import open_table
from ..drafts import as_json
from ..uploads import UNFINISHED_KEPT_FOR

MAX_FILES = 20
MAX_TABLES = 500
# A larger text file is one instrument's export, and is not searched for further tables.
SEARCHED_TEXT_BYTES = 2_000_000
# None stands for a scan.
Found = readers.Delivery | None


def _content(file: File) -> bytes:
    check_upload_size(file)
    file.seek(0)
    return file.read()


def is_delivery(file: File, kind: str, tank: Tank | None) -> bool:
    """Whether a file that was sent as one survey is a report, or has several parts or tanks."""
    content = _content(file)
    if readers.is_pdf(content):
        return True
    if tank and len(content) > SEARCHED_TEXT_BYTES and not is_workbook(content):
        return False
    try:
        parts = [part for part in readers.find_parts(content, file.name or "") if part.kind]
        if len(parts) != 1 or tank:
            return len(parts) > 1
        return bool(open_table(content, readers.KINDS[kind].layout, None).column("tank"))
    except ReadError:
        return False


def _search(file: File) -> Found:
    try:
        return readers.open_delivery(_content(file), file.name or "")
    except ReadError as error:
        if isinstance(error, PdfError) and error.code == NO_TEXT:
            return None
        text = message("delivery.file_refused", "{file}: {cause}", file=file.name, cause=str(error))
        raise ValidationError({"file": text}) from error


def _search_all(files: Sequence[File], earlier: Sequence[str] = ()) -> list[Found]:
    """`earlier` holds the hashes of the files that the delivery already has."""
    if not files:
        raise ValidationError({"file": _("Choose a file, or paste a table.")})
    if len(files) + len(earlier) > MAX_FILES:
        raise ValidationError({"file": _("A delivery holds at most %d files.") % MAX_FILES})
    seen = set(earlier)
    for file in files:
        sha256 = hashlib.sha256(_content(file)).hexdigest()
        if sha256 in seen:
            raise ValidationError({"file": _("%s is in this delivery already.") % file.name})
        seen.add(sha256)
    return [_search(file) for file in files]


def _table_of(delivery: Delivery, file: StoredFile, part: Part) -> DeliveryTable:
    return DeliveryTable(
        delivery=delivery,
        file=file,
        title=part.title[:200],
        kind=part.kind or "",
        left_out=part.left_out or "",
        read_options=part.options.stated(),
        found_options=part.options.stated(),
        found_tag=part.tank or "",
        found_on=part.inspected_on,
        cells=[[text.replace("\0", "\ufffd") for text in row] for row in part.cells],
        first_row=part.first_row,
        header_row=part.header_row,
        row_pages=list(part.row_pages),
        boxes=[{"page": each.page, "box": list(each.box)} for each in part.boxes],
        doubts=[list(cell) for cell in part.doubts],
    )


def _leave_out_other_tanks(tank: Tank, tables: Sequence[DeliveryTable]) -> None:
    """Of a workbook with a sheet for each tank, only the chosen tank's is proposed."""
    tags = set(map(plate_key, tank.site.tanks.values_list("tag", flat=True)))
    named = {}
    for at, table in enumerate(tables):
        sheet = table.found_options.get("sheet", "")
        if tag := table.found_tag or (sheet if plate_key(sheet) in tags else ""):
            named[at] = tag
    if plate_key(tank.tag) not in map(plate_key, named.values()):
        return
    for at, tag in named.items():
        if tables[at].kind and plate_key(tag) != plate_key(tank.tag):
            tables[at].kind = ""
            tables[at].left_out = message("delivery.other_tank", "It is of tank {tag}.", tag=tag)


def _keep(actor: User, delivery: Delivery, file: File, found: Found, kind: str) -> None:
    stored = store_file(actor, delivery.site, file)
    DeliveryFile.objects.create(
        delivery=delivery,
        file=stored,
        is_scan=found is None,
        page_count=found.page_count if found else 0,
        warnings=as_json(found.warnings if found else ()),
    )
    tables = [_table_of(delivery, stored, part) for part in (found.parts if found else ())]
    if kind and len(tables) == 1:
        tables[0].kind = kind
    if delivery.tank:
        _leave_out_other_tanks(delivery.tank, tables)
    _add_tables(delivery, tables)


def _add_tables(delivery: Delivery, tables: Sequence[DeliveryTable]) -> None:
    if delivery.tables.count() + len(tables) > MAX_TABLES:
        raise ValidationError(_("A delivery holds at most %d tables.") % MAX_TABLES)
    for table in tables:
        table.save()


def _check_tank(site: Site, tank: Tank | None) -> None:
    if tank and tank.site_id != site.pk:
        raise ValidationError({"tank": _("Choose a tank of this site.")})


def start_delivery(
    actor: User, site: Site, files: Sequence[File], tank: Tank | None = None
) -> Delivery:
    """Keeps all of the files, or none if one of them cannot be opened."""
    require(actor, site, Role.INSPECTOR)
    _check_tank(site, tank)
    searched = _search_all(files)
    stale = site.deliveries.filter(
        imported_at=None, uploaded_at__lt=timezone.now() - UNFINISHED_KEPT_FOR
    )
    with transaction.atomic():
        for abandoned in stale.exclude(job__state__in=UNFINISHED):
            _delete(abandoned)
        delivery = Delivery.objects.create(site=site, tank=tank, uploaded_by=actor)
        for file, found in zip(files, searched, strict=True):
            _keep(actor, delivery, file, found, "")
    return delivery


@contextmanager
def held_open(actor: User, delivery: Delivery) -> Iterator[None]:
    """The site's lock, for a change to a delivery that is not imported yet."""
    require(actor, delivery.site, Role.INSPECTOR)
    with locked(delivery.site):
        waiting = Delivery.objects.filter(pk=delivery.pk, imported_at=None)
        stored = waiting.first()
        if stored is None or stored.is_running:
            raise ValidationError(_("This delivery is being imported, or has been."))
        waiting.update(job=None)
        delivery.job = None
        yield


def add_files(actor: User, delivery: Delivery, files: Sequence[File], kind: str = "") -> None:
    """`kind` says what a file with a single table holds."""
    require(actor, delivery.site, Role.INSPECTOR)
    searched = _search_all(files, list(delivery.files.values_list("file__sha256", flat=True)))
    with held_open(actor, delivery):
        for file, found in zip(files, searched, strict=True):
            _keep(actor, delivery, file, found, kind)


def mark_table(
    actor: User, file: DeliveryFile, regions: Sequence[Region], kind: str = ""
) -> DeliveryTable:
    """Adds a table of a PDF that was missed, or cut wrongly."""
    require(actor, file.delivery.site, Role.INSPECTOR)
    if not file.page_count:
        raise ValidationError(_("Only a PDF with text has pages to mark."))
    try:
        part = readers.marked_part(file.file.read(), tuple(regions))
    except ReadError as error:
        raise ValidationError(str(error)) from error
    table = _table_of(file.delivery, file.file, part)
    table.kind = kind or table.kind
    with held_open(actor, file.delivery):
        _add_tables(file.delivery, [table])
    return table


def change_table(
    actor: User,
    table: DeliveryTable,
    *,
    kind: str | None = None,
    options: ReadOptions | None = None,
    severities: dict[str, str] | None = None,
    confirmed: bool | None = None,
) -> None:
    """A table that is read in another way must be confirmed again."""
    if kind and kind not in TableKind.values:
        raise ValidationError({"kind": _("There is no such kind of table.")})
    if set((severities or {}).values()) - set(Severity.values):
        raise ValidationError({"severities": _("A severity is critical, high, medium or low.")})
    before = (table.kind, table.read_options)
    if kind is not None and kind != table.kind:
        table.kind = kind
        if kind and before[0]:
            # Each kind has roles of its own.
            table.read_options = {k: v for k, v in table.read_options.items() if k != "columns"}
    if options is not None:
        table.read_options = options.stated()
    if severities is not None:
        table.severities = table.severities | severities
    if confirmed is not None:
        table.confirmed = confirmed
    elif before != (table.kind, table.read_options):
        table.confirmed = False
    with held_open(actor, table.delivery):
        table.save(update_fields=["kind", "read_options", "severities", "confirmed"])


def change_delivery(actor: User, delivery: Delivery, **changes: Any) -> None:
    """Takes any of `tank`, `tank_matches` and `details`."""
    _check_tank(delivery.site, changes.get("tank"))
    matched = set(changes.get("tank_matches", {}).values()) - {None}
    if delivery.site.tanks.filter(pk__in=matched).count() != len(matched):
        raise ValidationError({"tank_matches": _("Choose a tank of this site.")})
    if "details" in changes:
        changes["details"] = {
            name: value.isoformat() if isinstance(value, date) else value
            for name, value in changes["details"].items()
            if value not in (None, "")
        }
    with held_open(actor, delivery):
        for name, value in changes.items():
            setattr(delivery, name, value)
        delivery.save(update_fields=list(changes))


def _delete(delivery: Delivery) -> None:
    files = [each.file for each in delivery.files.all()]
    delivery.delete()
    for file in files:
        file.delete()


def discard_delivery(actor: User, delivery: Delivery) -> None:
    with held_open(actor, delivery):
        _delete(delivery)
