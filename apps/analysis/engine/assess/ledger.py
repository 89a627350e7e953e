"""Collects what an assessment assumes and warns of, once each."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..base import Notice
from .verdict import InputSource, OpenFact, Status


@dataclass
class Ledger:
    """The sources and warnings of one assessment. The first source of a name is kept."""

    sources: dict[str, InputSource] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    open_facts: set[OpenFact] = field(default_factory=set)

    def source(self, name: str, value: str, status: Status, note: str = "") -> None:
        self.add(sources=[InputSource(name=name, value=value, status=status, note=note)])

    def warn(self, code: str, message: str) -> None:
        self.add([Notice(code=code, message=message)])

    def add(self, warnings: Iterable[Notice] = (), sources: Iterable[InputSource] = ()) -> None:
        if new := list(warnings):
            self.warnings = list(dict.fromkeys([*self.warnings, *new]))
        for source in sources:
            self.sources.setdefault(source.name, source)


class NoLedger(Ledger):
    """For working whose assumptions are not shown. It keeps nothing, which saves time."""

    def source(self, name: str, value: str, status: Status, note: str = "") -> None:
        return

    def add(self, warnings: Iterable[Notice] = (), sources: Iterable[InputSource] = ()) -> None:
        return
