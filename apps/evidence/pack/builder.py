"""Puts a site's evidence pack together, holding one batch of tanks in memory at a time."""

import json
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import IO

from django.utils import timezone

from apps.analysis.engine.messages import message
from apps.analysis.services.assessments import library_versions
from apps.core.exports import as_csv
from apps.core.languages.reader import ENGLISH, reading
from apps.inspections.models.uploads import Upload
from apps.sites.models import StoredFile

from ..reports.facts import REPORTED_KINDS, TankFacts
from ..reports.site.report import SiteReport
from ..verify import layout
from .rounds import write_rounds
from .snapshot import Snapshot
from .tables import ORDER_KINDS, TABLES
from .tank_files import FILED_KINDS, write_tank
from .writer import PackWriter, csv_rows, safe_name

Progress = Callable[[float, str], None]


def _log_lines(snapshot: Snapshot, upload_ids: set[int]) -> Iterator[bytes]:
    """Also collects the ids of all files that the log names."""
    for change in snapshot.entries.values(*layout.SEALED_FIELDS, "sha256").iterator(200):
        change["recorded_at"] = change["recorded_at"].isoformat(timespec="microseconds")
        if '"file_sha256"' in change["after"]:
            after = json.loads(change["after"])
            if after.get("file_id") and after.get("file_sha256"):
                upload_ids.add(after["file_id"])
        yield json.dumps(change).encode() + b"\n"


def _write_files(
    writer: PackWriter, snapshot: Snapshot, folder: str, ids: set[int], uploads: dict[int, str]
) -> None:
    for pk in sorted(ids - uploads.keys()):
        # One that is gone from the database is left out, which `verify` then reports.
        if stored := StoredFile.objects.filter(pk=pk, site=snapshot.site).first():
            uploads[pk] = writer.add(f"{folder}/{pk}-{safe_name(stored.name)}", stored.pieces())


def _write_tanks(
    writer: PackWriter,
    snapshot: Snapshot,
    uploads: dict[int, str],
    progress: Progress,
    language: str,
) -> list[str]:
    indexes: list[str] = []
    # Only the report is in that language: the data are English, as they are stored.
    with reading(language):
        report = SiteReport(snapshot)
    with ExitStack() as stack:
        # A ZIP takes one file at a time, so the site's tables wait on disk.
        tables = {name: stack.enter_context(tempfile.TemporaryFile()) for name in TABLES}
        for name, (columns, _rows) in TABLES.items():
            tables[name].write(as_csv([("tank_id", "tag", *columns)]))
        for batch in snapshot.batches((*FILED_KINDS, *REPORTED_KINDS, *ORDER_KINDS)):
            for records in batch:
                tank = records.tank
                packing = message("pack_job.packing", "Packing {tank}", tank=tank)
                progress(0.9 * len(indexes) / len(snapshot.tanks), packing)
                facts = TankFacts(snapshot, records, uploads)
                indexes.append(write_tank(writer, records, uploads, facts.sources))
                for name, (_columns, rows) in TABLES.items():
                    tables[name].write(csv_rows((tank.pk, tank.tag, *row) for row in rows(facts)))
                with reading(language):
                    report.add(facts)
            with reading(language):
                volume = report.end_volume()
            if volume:
                writer.add(*volume)
        progress(0.9, message("pack_job.report", "Writing the report"))
        with reading(language):
            writer.add(layout.REPORT, report.first_volume())
        for name, file in tables.items():
            file.seek(0)
            writer.add(name, iter(partial(file.read, 2**20), b""))
    return indexes


def write_pack(
    file: IO[bytes], snapshot: Snapshot, progress: Progress, language: str = ENGLISH
) -> None:
    with closing(PackWriter(file)) as writer:
        writer.add("README.txt", Path(__file__).with_name("README.txt").read_bytes())
        upload_ids: set[int] = set()
        uploads: dict[int, str] = {}
        writer.add(layout.CHANGE_LOG, _log_lines(snapshot, upload_ids))
        imported = {upload.file_id for upload in snapshot.records(Upload)}
        _write_files(writer, snapshot, "imports", imported, uploads)
        indexes = _write_tanks(writer, snapshot, uploads, progress, language)
        write_rounds(writer, snapshot)
        _write_files(writer, snapshot, "files", upload_ids, uploads)
        manifest = layout.Manifest(
            format=layout.PACK_FORMAT,
            site=snapshot.name,
            site_uuid=str(snapshot.site.uuid),
            as_of=snapshot.day,
            made_at=timezone.now(),
            versions=library_versions(),
            head=layout.Head(sequence=snapshot.head.sequence, sha256=snapshot.head.sha256),
            tanks=indexes,
            uploads=uploads,
            files=writer.hashes,
        )
        writer.add(layout.MANIFEST, manifest.model_dump_json(indent=1))
