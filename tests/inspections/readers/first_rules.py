"""What a release's readers make of the samples, of variants of them and of some typed tables.

`first_rules.json` is this module's output under release 0.1.0, run from the root of a checkout:

    PYTHONPATH=<0.1.0's code> python -P tests/inspections/readers/first_rules.py
"""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path

from apps.inspections.readers import KINDS, ReadOptions, preview

HERE = Path(__file__).parent
SAMPLES = HERE.parents[1] / "files"
ANSWERS = {"unit": "in", "component": "roof", "plate": "P1", "quantity": "remaining"}
VARIANTS = {
    "": lambda content: content,
    " with semicolons": lambda content: content.replace(b",", b";").replace(b".", b","),
    " in capitals": bytes.upper,
    " under a title": lambda content: b"Tank 7\r\nDate: 14/06/2023\r\n\r\n" + content,
}
# Fields that later releases added to rows.
ADDED = ("tank", "distance_m")
ADDED += ("values", "unsure", "effectiveness", "due_on", "remarks", "history", "is_listed")


def files():
    for path in sorted(SAMPLES.rglob("*")):
        if path.suffix in (".csv", ".txt"):
            for name, change in VARIANTS.items():
                yield path.name + name, change(path.read_bytes())
        elif path.suffix in (".xlsx", ".xls"):
            yield path.name, path.read_bytes()
    for line in (HERE / "first_rules.txt").read_text("utf-8").splitlines():
        yield line, line.replace("|", "\n").encode()


def outcome(kind, content, options):
    """All that was read, or where and why the reading stopped. Wording may change."""
    shown = preview(kind, content, "f", ReadOptions(**options), nominal_mm=8)
    if stop := next(iter(shown.questions or shown.errors), None):
        return [stop.row, stop.column, getattr(stop, "option", None)]
    result = shown.result
    if kind == "floor":
        names = ("plate_index", "zone", "side", "loss_mm", "x_mm", "y_mm", "row", "flags")
        read = [getattr(result, name).tolist() for name in names]
        read += [result.plate_names, result.threshold_by_zone, result.nominals_used]
    else:
        rows = map(asdict, result.rows)
        read = [{name: row[name] for name in row if name not in ADDED} for row in rows]
    return [read, result.inspected_on, result.tank, [code for code, _text in result.warnings]]


def digest(kind, content, **options):
    found = [outcome(kind, content, options)]
    if kind in ("floor", "thickness") and not content.startswith((b"PK", b"\xd0")):
        found.append(outcome(kind, content, ANSWERS | options))
    return hashlib.sha256(json.dumps(found, default=str).encode()).hexdigest()[:10]


def nearest_kind(content):
    """The kind under which most of the columns have a role."""

    def merit(kind):
        shown = preview(kind, content, "f", nominal_mm=8)
        return sum(column.role != "ignore" for column in shown.columns) + shown.ready / 2

    return max(KINDS, key=merit)


if __name__ == "__main__":
    from django.conf import settings

    settings.configure(USE_I18N=False)
    frozen = {}
    for name, content in files():
        kind = nearest_kind(content)
        frozen[name] = f"{kind} {digest(kind, content)}"
    (HERE / "first_rules.json").write_text(json.dumps(frozen, indent=0) + "\n")
