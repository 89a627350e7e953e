"""Makes evidence packs, alters them, and reads their reports."""

import hashlib
import io
import json
import shutil
import subprocess
import zipfile

from apps.evidence.models import EvidencePack, Factor
from apps.evidence.services.packs import request_pack
from tests.builders import run_jobs
from tests.reference import missing


def scores(**own):
    return {factor.value: (own.get(factor.value, 2), "As recorded.") for factor in Factor}


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def make_pack(actor, site, day=None):
    """The pack's files by name."""
    run_jobs()
    job = request_pack(actor, site, day)
    run_jobs()
    return unzipped(EvidencePack.objects.get(job=job).file.read())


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
