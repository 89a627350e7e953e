"""A run's files in a pack, read through the loader that the application uses too."""

import json
from dataclasses import dataclass
from itertools import islice
from typing import Any

from apps.analysis.engine.assess.rounds import routine_due
from apps.analysis.engine.registry import get_method
from apps.analysis.engine.stored_messages import messages_in, unpack_messages
from apps.analysis.stored import FORMATS, LaterFormat, load_inputs, load_result

from .archive import Archive, Unreadable
from .compare import DROPPED_FIELDS, Comparison
from .layout import StoredRun
from .outcome import MAX_DETAILS


@dataclass(frozen=True)
class Run:
    """It keeps no file in memory, since a pack may hold many thousands."""

    archive: Archive
    stored: StoredRun
    # As the change log gives it.
    format: int = 1
    tag: str = ""
    behind_a_date: bool = False

    @property
    def of_this_version(self) -> bool:
        return self.stored.method_version == get_method(self.stored.method).version

    def inputs(self) -> Any:
        path = self.stored.input
        try:
            return load_inputs(self.stored.method, self.archive.read(path), self.format)
        except LaterFormat as error:
            raise Unreadable(path, f"is of a later release. {error}") from None

    def result(self) -> Any:
        return load_result(self.stored.method, self.archive.read(self.stored.result), self.format)

    def result_as_stored(self) -> Any:
        return json.loads(self.archive.read(self.stored.result))

    def result_values(self) -> dict[str, Any]:
        """In today's format, and with no field that was not stored."""
        try:
            return self.result().model_dump(mode="json", exclude_unset=True)
        except ValueError:
            # Today's classes refuse it, but it can still be compared as it stands.
            return self.result_as_stored()

    def compare(self, fresh: Any) -> tuple[list[str], set[str]]:
        """The differences from a result of today's classes, and the notes."""
        path = self.stored.messages
        messages = unpack_messages(self.archive.read(path)) if path else {}
        comparison = Comparison(messages, messages_in(fresh))
        values = self.result_values()
        if self.format == FORMATS[self.stored.method] and values != self.result_as_stored():
            comparison.notes.add(DROPPED_FIELDS)
        found = comparison.of_results(values, fresh.model_dump(mode="json"))
        return list(islice(found, MAX_DETAILS + 1)), comparison.notes


def after_round(inputs: Any, result: Any) -> Any:
    """The result of `inputs`, from that of inputs which differ only in the last round."""
    routine = routine_due(inputs, result)
    dues = tuple(routine if due.kind == routine.kind else due for due in result.dues)
    return result.model_copy(update={"dues": dues})
