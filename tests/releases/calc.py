"""Pins each method's numbers, dates and codes to its version.

A frozen release pins the versions that it had. `current/` pins those raised since:

    python -m tests.releases.calc renew [METHOD...]     pin a raised version as it now computes
    python -m tests.releases.calc wording [METHOD...]   list every difference, sentences too
"""

import argparse
import json
import math
import re
import sys
from functools import cache

from apps.analysis.engine.registry import METHODS, get_method
from tests.releases.folders import HERE, RELEASES, read_json, write_json

CURRENT = HERE / "current"
RELATIVE_TOLERANCE = 1e-5
# Rounding noise about zero. Far below the least frequency or probability that is ever reported.
ABSOLUTE_TOLERANCE = 1e-12
# Fields for people to read, which may hold a single word. Any text with a space is wording too.
WORDING_FIELDS = {"label", "lacks", "name", "risk_lacks", "shell_lacks", "title", "value"}
DATE = re.compile(r"\d{4}-\d\d-\d\d")


class NumbersChanged(Exception):
    pass


def run(method, inputs):
    return get_method(method).run_json(json.dumps(inputs)).model_dump(mode="json")


def run_cases(method):
    """Runs the method on each of its inputs in `calc_inputs/`. All of them are invented."""
    lines = (HERE / "calc_inputs" / f"{method}.jsonl").read_text().splitlines()
    return [case | {"output": run(method, case["input"])} for case in map(json.loads, lines)]


def _is_wording(field, text):
    return not DATE.fullmatch(text) and (field in WORDING_FIELDS or " " in text or not text)


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def _agree(old, new):
    if _is_number(old) and _is_number(new):
        return math.isclose(old, new, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return type(old) is type(new) and old == new


def differences(old, new, *, wording=False, path="", field=""):
    """What `new` lacks or changes of `old`. New fields are allowed, and so is other wording."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{path}.{key} is gone"
                continue
            yield from differences(
                value, new[key], wording=wording, path=f"{path}.{key}", field=key
            )
    elif isinstance(old, list) and isinstance(new, list):
        if field == "steps" and not wording:
            return
        if len(old) != len(new):
            yield f"{path} had {len(old)} entries, and has {len(new)}"
            return
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, wording=wording, path=f"{path}[{index}]", field=field)
    elif not _agree(old, new):
        reworded = isinstance(old, str) and isinstance(new, str) and _is_wording(field, old)
        if wording or not reworded:
            yield f"{path} was {old!r}, and is {new!r}"


def changes(method, pinned_sets, *, wording=False):
    """How the method now differs from sets of its cases. An input that they share runs once."""
    output_of = cache(lambda text: run(method, json.loads(text)))
    lines = (
        f"{method}, {case['name']}: {line}"
        for pinned in pinned_sets
        for case in pinned["cases"]
        for line in differences(
            case["output"], output_of(json.dumps(case["input"])), wording=wording
        )
    )
    return list(dict.fromkeys(lines))


def released_pins(method):
    """The method's version and cases in each frozen release that has it, oldest first."""
    paths = (release / "calc" / f"{method}.json.xz" for release in RELEASES)
    return [read_json(path) for path in paths if path.exists()]


def pins(method):
    """What holds the method at its present version. A release's word comes before `current/`."""
    version = get_method(method).version
    if released := [pinned for pinned in released_pins(method) if pinned["version"] == version]:
        return released
    path = CURRENT / f"{method}.json.xz"
    if path.exists() and (pinned := read_json(path))["version"] == version:
        return [pinned]
    return []


def renew(method):
    """Pins an unreleased version, and returns what that changed. A released one must not move."""
    version, path = get_method(method).version, CURRENT / f"{method}.json.xz"
    released = released_pins(method)
    if any(pinned["version"] >= version for pinned in released):
        same = [pinned for pinned in released if pinned["version"] >= version]
        if changed := changes(method, same):
            advice = f"Version {version} of {method} is released: raise it, or undo the change."
            raise NumbersChanged("\n".join([*changed, advice]))
        path.unlink(missing_ok=True)
        return []
    earlier = [read_json(path)] if path.exists() else released[-1:]
    changed = changes(method, earlier)
    write_json(path, {"version": version, "cases": run_cases(method)})
    return changed


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=["renew", "wording"])
    parser.add_argument("methods", nargs="*", metavar="METHOD", help="default: all")
    options = parser.parse_args()
    if unknown := set(options.methods) - METHODS.keys():
        parser.error(f"unknown method: {', '.join(sorted(unknown))}")
    for method in options.methods or METHODS:
        if options.action == "wording":
            lines = changes(method, pins(method), wording=True)
        else:
            try:
                lines = renew(method)
            except NumbersChanged as error:
                sys.exit(str(error))
        print(*lines, f"{method}: {len(lines)} differences", sep="\n")


if __name__ == "__main__":
    main()
