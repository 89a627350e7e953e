"""Runs a stored assessment again."""

import json
from functools import cache
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version

from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method

from .archive import Archive
from .compare import differences
from .layout import StoredRun
from .outcome import Outcome

METHOD_VERSIONS = {
    "assess": ("apps.analysis.engine.assess.result", "ASSESSMENT_VERSION"),
    "domino": ("apps.analysis.engine.domino.results", "DOMINO_VERSION"),
}


@cache
def _installed(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "unknown"


def changed_versions(then: dict[str, str]) -> list[str]:
    return [
        f"{name} was {then[name]} and is {_installed(name)} here"
        for name in ("tankrbi", "numpy", "scipy")
        if name in then and then[name] != _installed(name)
    ]


def _explanation(run: StoredRun) -> str:
    module, name = METHOD_VERSIONS[run.method]
    now = getattr(import_module(module), name)
    method = [f"the method's version was {run.method_version} and is {now} here"]
    return "; ".join(method * (now != run.method_version) + changed_versions(run.versions))


def run_again(archive: Archive, run: StoredRun, outcome: Outcome, *, intact: bool) -> None:
    """`intact` says that input and result match their hashes. If not, no version excuses them."""
    versions = _explanation(run) if intact else ""
    stored = json.loads(archive.read(run.result))
    try:
        fresh = get_method(run.method).run_json(archive.read(run.input))
    except InputError as error:
        outcome.fail(run.input, "cannot be run again", [str(error)], versions)
        return
    found = differences(stored, json.loads(fresh.model_dump_json()), exact_text=not intact)
    outcome.fail_if_any(run.result, "differs from a new run of its input", found, versions)
    outcome.checked["assessments run again"] += 1
