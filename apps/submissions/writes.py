"""Sees whether a request saved anything, whichever view it ran."""

from collections.abc import Callable
from typing import Any

from django.db import connection, transaction

WRITING = ("INSERT", "UPDATE", "DELETE")
# Held files, sessions and counts of failed sign-ins are not what a form saves.
BOOKKEEPING = ('"submissions_', '"django_session"', '"axes_')


class WriteWatch:
    """For `connection.execute_wrapper`. A write that is rolled back does not count."""

    def __init__(self) -> None:
        self._committed = False

    def __call__(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        result = execute(sql, *arguments)
        start = str(sql)[:40].lstrip()
        if start.startswith(WRITING) and not any(table in start for table in BOOKKEEPING):
            transaction.on_commit(self._note_commit)
        return result

    def _note_commit(self) -> None:
        self._committed = True

    @property
    def saved(self) -> bool:
        # Inside an outer transaction, the hook of a write that stands is still waiting.
        waiting = (hook[1] for hook in connection.run_on_commit)
        return self._committed or self._note_commit in waiting
