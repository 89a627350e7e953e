"""What a check of a pack found."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice

from .archive import Unreadable
from .layout import StoredRun

MAX_DETAILS = 8
# What a file of the wrong shape raises, wherever it is first used.
WRONG_SHAPE = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


@dataclass(frozen=True)
class Fault:
    place: str
    what: str
    details: tuple[str, ...] = ()
    # The change of version that may explain it. Only a difference in a run can have one.
    versions: str = ""


@dataclass(frozen=True)
class Unrepeated:
    """A run of another version of its method, which no engine at hand could confirm."""

    tag: str
    run: StoredRun
    behind_a_date: bool


@dataclass
class Outcome:
    on_fault: Callable[[Fault], None] = lambda fault: None
    faults: list[Fault] = field(default_factory=list)
    checked: Counter[str] = field(default_factory=Counter)
    unrepeated: list[Unrepeated] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # How today's results differ harmlessly from stored ones, and from how many.
    changes: set[str] = field(default_factory=set)
    changed_runs: int = 0

    def note_changes(self, changes: set[str]) -> None:
        if changes:
            self.changes |= changes
            self.changed_runs += 1

    def fail(self, place: str, what: str, details: Iterable[str] = (), versions: str = "") -> None:
        shown = list(islice(details, MAX_DETAILS + 1))
        if len(shown) > MAX_DETAILS:
            shown[-1] = "and more"
        fault = Fault(place, what, tuple(shown), versions)
        if fault not in self.faults[-100:]:
            self.faults.append(fault)
            self.on_fault(fault)

    def fail_if_any(
        self, place: str, what: str, details: Iterable[str], versions: str = ""
    ) -> None:
        if first := list(islice(details, MAX_DETAILS + 1)):
            self.fail(place, what, first, versions)

    @contextmanager
    def reading(self, path: str) -> Iterator[None]:
        """A file that cannot be used is a fault, and the other checks go on."""
        try:
            yield
        except Unreadable as error:
            self.fail(error.path, error.why)
        except WRONG_SHAPE as error:
            self.fail(path, f"is malformed ({type(error).__name__}: {str(error)[:200]})")
