"""Runs stored assessments again: here, or else on the engine of their own release."""

import json
from collections.abc import Hashable, Sequence
from contextlib import closing, suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from itertools import islice
from typing import Any

from apps.analysis.engine.assess.rounds import substance
from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method
from apps.analysis.stored import load_result

from .archive import Archive
from .compare import differences
from .engines import Engine, EngineFailed
from .layout import StoredRun
from .outcome import MAX_DETAILS, WRONG_SHAPE, Outcome, Unrepeated
from .stored_runs import Run, after_round

# Release 0.1.0 gave this name. Ask `get_method(name).version` instead.
METHOD_VERSIONS = {
    "assess": ("apps.analysis.engine.assess.result", "ASSESSMENT_VERSION"),
    "domino": ("apps.analysis.engine.domino.results", "DOMINO_VERSION"),
}
RUN_HERE = "assessments run again"
RUN_ELSEWHERE = "assessments run again by another engine"
ROUNDS = "assessments that differ from one of those only by a round"
DIFFERS = "differs from a new run of its input"
# Runs of one substance. The engine runs the first, and the others follow from its result.
Group = list[Run]


@cache
def _installed(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "unknown"


def changed_versions(then: dict[str, str]) -> list[str]:
    """Of the libraries that can change a number. A method's own version covers tankrbi."""
    return [
        f"{name} was {then[name]} and is {_installed(name)} here"
        for name in ("numpy", "scipy")
        if name in then and then[name] != _installed(name)
    ]


class Repeater:
    """Repeats runs whose files match their hashes. `finish` takes those that today's could not."""

    def __init__(self, outcome: Outcome, engines: Sequence[Engine] = ()) -> None:
        self.outcome = outcome
        self.engines = engines
        self._results: dict[Hashable, Any] = {}
        self._waiting: dict[Hashable, Group] = {}
        self._failures: dict[str, str] = {}

    def start_tank(self) -> None:
        self._results.clear()

    def repeat(self, run: Run, inputs: Any) -> None:
        stored = run.stored
        same = substance(inputs) if stored.method == "assess" else stored.id
        key = (stored.method, stored.method_version, same)
        if key in self._waiting:
            self._waiting[key].append(run)
            return
        if key in self._results and self._follows(run, inputs, self._results[key]):
            return
        try:
            fresh = get_method(stored.method).function(inputs)
        except InputError as error:
            path, what, found = stored.input, "cannot be run again", [str(error)]
            notes: set[str] = set()
        else:
            path, what = stored.result, DIFFERS
            found, notes = run.compare(fresh)
            self._results[key] = fresh
        if found and not run.of_this_version:
            self._waiting[key] = [run]
            return
        self.outcome.checked[RUN_HERE] += 1
        if found:
            self.outcome.fail(path, what, found, "; ".join(changed_versions(stored.versions)))
        else:
            self.outcome.note_changes(notes)

    def _follows(self, run: Run, inputs: Any, result: Any) -> bool:
        """Whether its whole result is that one, after its own last round."""
        found, notes = run.compare(after_round(inputs, result))
        if not found:
            self.outcome.checked[ROUNDS] += 1
            self.outcome.note_changes(notes)
        return not found

    def finish(self) -> None:
        by_version: dict[tuple[str, int], list[Group]] = {}
        for group in self._waiting.values():
            first = group[0].stored
            by_version.setdefault((first.method, first.method_version), []).append(group)
        for (method, method_version), groups in by_version.items():
            self._hand_over(method, method_version, groups)

    def _hand_over(self, method: str, method_version: int, groups: list[Group]) -> None:
        """A run is repeated if any engine of its version agrees with it."""
        runs = {run.stored.id: run for group in groups for run in group}
        faults: dict[int, tuple[str, list[str]]] = {}
        for engine in self.engines:
            if engine.command in self._failures or not runs:
                continue
            try:
                if engine.versions[method] == method_version:
                    left = [[run for run in group if run.stored.id in runs] for group in groups]
                    self._ask(engine, list(filter(None, left)), runs, faults)
                    # Those of a round that did not follow from their first get a run of their own.
                    alone = [[run] for pk, run in runs.items() if pk not in faults]
                    self._ask(engine, alone, runs, faults)
            except EngineFailed as error:
                self._failures[engine.command] = str(error)
        for pk, run in runs.items():
            if pk in faults:
                command, found = faults[pk]
                self.outcome.fail(run.stored.result, f"{DIFFERS} by {command}", found)
            else:
                self.outcome.unrepeated.append(Unrepeated(run.tag, run.stored, run.behind_a_date))
        for command, why in self._failures.items():
            if runs.keys() - faults.keys():
                self.outcome.fail(f"--engine {command}", why)
            else:
                self.outcome.notes.append(f"--engine {command} {why}")

    def _ask(
        self,
        engine: Engine,
        groups: list[Group],
        runs: dict[int, Run],
        faults: dict[int, tuple[str, list[str]]],
    ) -> None:
        """Takes each run that the engine confirms out of `runs`."""
        if not groups:
            return
        inputs = (first.archive.read(first.stored.input) for first, *_others in groups)
        with closing(engine.calculate(groups[0][0].stored.method, inputs)) as lines:
            for (first, *others), line in zip(groups, lines, strict=False):
                if found := _engine_differences(first, line):
                    faults[first.stored.id] = (engine.command, found)
                    continue
                del runs[first.stored.id]
                self.outcome.checked[RUN_ELSEWHERE] += 1
                with suppress(*WRONG_SHAPE):
                    result = load_result(first.stored.method, line, first.format)
                    for run in others:
                        if self._follows(run, run.inputs(), result):
                            del runs[run.stored.id]


def _engine_differences(run: Run, line: bytes) -> list[str]:
    """Its own release writes the run's own format, so neither side is upgraded."""
    try:
        fresh = json.loads(line)
    except ValueError:
        raise EngineFailed("printed something that is not JSON") from None
    if "error" in fresh:
        return [f"it refuses the input: {fresh['error']}"]
    if "steps" not in fresh:
        raise EngineFailed("printed something that is not a result")
    try:
        found = differences(run.result_as_stored(), fresh, exact_text=False)
        return list(islice(found, MAX_DETAILS + 1))
    except WRONG_SHAPE as error:
        return [f"it is malformed: {error}"]


def place_alteration(run: Run, outcome: Outcome) -> None:
    """Says where a run whose files do not match their hashes differs. No version excuses it."""
    stored = run.result_as_stored()
    try:
        fresh = get_method(run.stored.method).function(run.inputs())
    except InputError as error:
        outcome.fail(run.stored.input, "cannot be run again", [str(error)])
        return
    # The words of another release would bury the alteration.
    exact = run.stored.versions.get("tankrbi") == _installed("tankrbi")
    found = differences(stored, fresh.model_dump(mode="json"), exact_text=exact)
    what = DIFFERS
    if run.stored.method_version != get_method(run.stored.method).version:
        what += ", in part perhaps because the method has changed since"
    outcome.fail_if_any(run.stored.result, what, found)
    outcome.checked[RUN_HERE] += 1


def run_again(archive: Archive, run: StoredRun, outcome: Outcome, *, intact: bool) -> None:
    """One run on its own. `intact` says that its files match their hashes."""
    one = Run(archive, run, behind_a_date=True)
    if not intact:
        place_alteration(one, outcome)
        return
    repeater = Repeater(outcome)
    repeater.repeat(one, one.inputs())
    repeater.finish()
    if any(left.run == run for left in outcome.unrepeated):
        outcome.fail(run.result, DIFFERS, versions=f"its method's version was {run.method_version}")
