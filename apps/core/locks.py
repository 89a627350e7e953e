"""Bounds the time for which a web request waits for the database's locks. A job waits on."""

import sqlite3
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from time import monotonic, sleep
from typing import Any
from weakref import WeakSet

from django.db import OperationalError, connection

# For one holder of the lock. Behind many quick ones, a request waits on.
PATIENCE_SECONDS = 2.0
# A lock that kept one request waiting in vain is only tried by the next, for this long after.
KNOWN_HELD_SECONDS = 10
SQLITE_TRY_MS = 10
POSTGRESQL_LOCK_NOT_AVAILABLE = "55P03"
WRITING = ("BEGIN", "INSERT", "UPDATE", "DELETE")
LOCKING = ("FOR UPDATE", "FOR NO KEY UPDATE")

_refused_at: dict[Hashable, float] = {}
_bounded_sessions: WeakSet[Any] = WeakSet()
_is_optional = ContextVar("is_optional", default=False)


def _is_known_held(lock: Hashable) -> bool:
    return monotonic() - _refused_at.get(lock, -inf) < KNOWN_HELD_SECONDS


def let_others_write() -> None:
    """Between the transactions of long work: SQLite keeps no queue, so its waiters need a gap."""
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        sleep(SQLITE_TRY_MS / 1000)


def _is_busy(error: OperationalError) -> bool:
    return getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY


def wait_on(execute: Callable[..., Any], *arguments: Any) -> Any:
    """For `connection.execute_wrapper`, during a job: it outwaits SQLite's own time limit."""
    while True:
        try:
            return execute(*arguments)
        except OperationalError as error:
            if not _is_busy(error) or connection.connection.in_transaction:
                raise
            sleep(SQLITE_TRY_MS / 1000)


@contextmanager
def unless_held() -> Iterator[None]:
    """A request passes over this write if SQLite's lock is held, and does not wait."""
    token = _is_optional.set(True)
    try:
        yield
    except OperationalError as error:
        if not _is_busy(error):
            raise
    finally:
        _is_optional.reset(token)


def has_timed_out(request: Any) -> bool:
    """Whether the request gave up waiting for a lock."""
    return hasattr(request, "lock_wait") and request.lock_wait.timed_out


class BoundedWait:
    """For `connection.execute_wrapper`, during one request."""

    def __init__(self) -> None:
        self.timed_out = False
        self._has_written = False

    def __call__(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        if connection.vendor == "postgresql":
            return self._on_postgresql(execute, sql, *arguments)
        if connection.connection.in_transaction or not sql.startswith(WRITING):
            return execute(sql, *arguments)
        usual_ms = round(1000 * connection.settings_dict["OPTIONS"]["timeout"])
        connection.connection.execute(f"PRAGMA busy_timeout = {SQLITE_TRY_MS}")
        try:
            return self._on_sqlite(lambda: execute(sql, *arguments), usual_ms / 1000)
        finally:
            connection.connection.execute(f"PRAGMA busy_timeout = {usual_ms}")

    def _on_sqlite(self, execute: Callable[[], Any], longest_seconds: float) -> Any:
        started_at, version = monotonic(), None
        held_since = -inf if _is_known_held("sqlite") else started_at
        while True:
            try:
                result = execute()
            except OperationalError as error:
                if not _is_busy(error) or _is_optional.get():
                    raise
                # It changes with each commit of another connection.
                seen = connection.connection.execute("PRAGMA data_version").fetchone()
                now = monotonic()
                if version and seen != version:
                    held_since = now
                # Once a request has saved something, giving up would leave it half done.
                is_stuck = version and now - held_since > PATIENCE_SECONDS
                if (is_stuck and not self._has_written) or now - started_at > longest_seconds:
                    self.timed_out, _refused_at["sqlite"] = True, now
                    raise
                version = seen
            else:
                self._has_written = True
                _refused_at.pop("sqlite", None)
                return result

    def _on_postgresql(self, execute: Callable[..., Any], sql: str, params: Any, *more: Any) -> Any:
        session = connection.connection
        if session.autocommit and session not in _bounded_sessions:
            with connection.wrap_database_errors, session.cursor() as cursor:
                cursor.execute("SET lock_timeout = %s", [round(1000 * PATIENCE_SECONDS)])
            _bounded_sessions.add(session)
        lock = (sql, repr(params)) if str(sql).endswith(LOCKING) else None
        if lock and _is_known_held(lock):
            sql += " NOWAIT"
        try:
            result = execute(sql, params, *more)
        except OperationalError as error:
            if getattr(error.__cause__, "pgcode", None) == POSTGRESQL_LOCK_NOT_AVAILABLE:
                self.timed_out, _refused_at[lock] = True, monotonic()
            raise
        _refused_at.pop(lock, None)
        return result
