"""Keeps the fits and forecasts of each tank's last run, for the next run to reuse."""

import hashlib
import zlib
from pathlib import Path

from django.utils.crypto import constant_time_compare, salted_hmac

from apps.tanks.models import Tank

from ..engine.assess.forecast.reuse import Fits
from ..models import KeptFit

ENGINE_FOLDER = Path(__file__).parent.parent / "engine"


def _source_sha256() -> str:
    """A method may be reworded, or gain a field, with no new version."""
    files = sorted(file for kind in ("*.py", "*.csv") for file in ENGINE_FOLDER.rglob(kind))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


# Read as the engine is loaded, since an upgrade may replace the files under a running worker.
ENGINE_SHA256 = _source_sha256()


def _signature(key: str, content: bytes) -> str:
    """The change log does not cover these rows, and must never seal figures that were planted."""
    return salted_hmac(f"kept fit {key}", content, algorithm="sha256").hexdigest()


def load_fits(tank: Tank, versions: str) -> Fits:
    rows = KeptFit.objects.filter(tank=tank).values_list("key", "content", "signature")
    earlier = {
        key: zlib.decompress(content)
        for key, content, signature in rows
        if constant_time_compare(signature, _signature(key, bytes(content)))
    }
    return Fits(f"{versions} {ENGINE_SHA256}", earlier)


def keep_fits(tank: Tank, fits: Fits) -> None:
    """Drops those that the run did not need. The caller holds the site's lock."""
    if fits.needed.keys() == fits.earlier.keys():
        return
    KeptFit.objects.filter(tank=tank).delete()
    contents = {key: zlib.compress(text, 1) for key, text in fits.needed.items()}
    KeptFit.objects.bulk_create(
        KeptFit(tank=tank, key=key, content=content, signature=_signature(key, content))
        for key, content in contents.items()
    )
