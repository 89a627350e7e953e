"""Makes evidence packs, alters them, and reads their reports."""

import csv
import hashlib
import io
import json
import shutil
import subprocess
import zipfile
from contextlib import contextmanager

from django.core.files.base import ContentFile
from django.db import transaction

from apps.evidence.models import EvidencePack, Factor
from apps.evidence.services.packs import request_pack
from apps.evidence.verify.log import seal
from apps.inspections.services.uploads import queue_import, start_upload
from apps.jobs.models import Job
from apps.sites.files import store_file
from apps.sites.models import Site, User
from apps.sites.services import found_site
from tests.builders import run_jobs
from tests.reference import missing


def scores(**own):
    return {factor.value: (own.get(factor.value, 2), "As recorded.") for factor in Factor}


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def make_pack(actor, site, day=None, language="en"):
    """The pack's files by name."""
    run_jobs()
    job = request_pack(actor, site, day, language)
    run_jobs()
    return unzipped(EvidencePack.objects.get(job=job).file.read())


def add_small_pack(actor, site):
    """A pack's rows around a few bytes, for tests that never open it."""
    job = request_pack(actor, site)
    Job.objects.filter(pk=job.pk).update(state="done", finished_at=job.created_at, result_url="/")
    head = site.changes.first()
    return EvidencePack.objects.create(
        site=site,
        job_id=job.pk,
        as_of=job.created_at.date(),
        file=store_file(actor, site, ContentFile(b"PK", "evidence.zip")),
        head_sequence=head.sequence,
        head_sha256=head.sha256,
    )


def save_zip(path, files, *, rewrite_manifest=False):
    if rewrite_manifest:
        manifest = json.loads(files["manifest.json"])
        manifest["files"] = {
            name: hashlib.sha256(content).hexdigest()
            for name, content in files.items()
            if name != "manifest.json"
        }
        files = {**files, "manifest.json": json.dumps(manifest)}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return str(path)


def pdf_text(content, *options):
    """With each run of white space as one space."""
    program = shutil.which("pdftotext") or missing("pdftotext")
    done = subprocess.run([program, *options, "-", "-"], input=content, capture_output=True)
    assert done.returncode == 0
    return " ".join(done.stdout.decode().split())


def table(files, name):
    return list(csv.DictReader(io.StringIO(files[name].decode("utf-8-sig"))))


def last(files, ending):
    return [name for name in files if name.endswith(ending)][-1]


def alter(files, ending, old, new):
    name = last(files, ending)
    assert old.encode() in files[name]
    files[name] = files[name].replace(old.encode(), new.encode(), 1)
    return name


def reseal(files, original, edit=lambda line: line):
    """Puts the new hashes in the log and chains it anew, so that only the content can tell."""
    text = files["change-log.jsonl"].decode()
    for name in files:
        old, new = (hashlib.sha256(pack[name]).hexdigest() for pack in (original, files))
        text = text.replace(old, new)
    changes, previous = [json.loads(edit(line)) for line in text.splitlines()], ""
    for change in changes:
        change["previous_sha256"] = previous
        change["sha256"] = previous = seal(change)
    files["change-log.jsonl"] = "\n".join(map(json.dumps, changes)).encode()
    manifest = json.loads(files["manifest.json"])
    manifest["head"]["sha256"] = previous
    files["manifest.json"] = json.dumps(manifest).encode()


def relog(files, model, change):
    """Calls `change` on the logged values of each record of that model, and reseals the log."""

    def edit(line):
        entry = json.loads(line)
        if entry["model"] == model and entry["after"]:
            values = json.loads(entry["after"])
            change(values)
            entry["after"] = json.dumps(values)
        return json.dumps(entry)

    reseal(files, files, edit)


def import_file(actor, site, kind, text, tank=None, inspection=None):
    """`text` is CSV, with a bar for each line break. The file is named after its kind."""
    file = ContentFile(text.replace("|", "\n").encode(), f"{kind}.csv")
    job = queue_import(actor, start_upload(actor, site, kind, file, tank), inspection)
    run_jobs()
    job.refresh_from_db()
    assert job.state == "done", job.message


@contextmanager
def scratch_site(django_db_blocker):
    """A site and its manager, for a fixture of a whole module. The database is left empty."""
    with django_db_blocker.unblock(), transaction.atomic():
        user = User.objects.create_user("packer")
        yield user, found_site(user, Site(name="Depot"))
        transaction.set_rollback(True)
