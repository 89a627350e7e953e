"""The hash by which a round's entry in the change log seals its visits. `verify` uses it too."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Any

SEALED = ("tank_id", "wording_id", "inspection_id", "complete", "answers")


def visits_digest(visits: Iterable[Mapping[str, Any]]) -> str:
    rows = [[visit[name] for name in SEALED] for visit in visits]
    rows.sort(key=lambda row: row[0])
    return hashlib.sha256(json.dumps(rows, sort_keys=True).encode()).hexdigest()
