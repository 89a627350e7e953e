"""Lets PostgreSQL, which stores no NUL, hold a backup from SQLite that has some.

The change log's hashes cover that text, so it must read back unchanged. A noncharacter stands in
for NUL in the tables, and each connection swaps the two. A table's comment marks a database that
needs this, so that no other pays for it.
"""

import re
from typing import Any

from django.db import connection as default_connection
from psycopg2 import extensions
from psycopg2.extras import Json

STAND_IN = "\ufde7"
MARK = "In this database U+FDE7 stands for NUL."
MARKED_TABLE = "sites_change"
TEXT_AND_VARCHAR, JSONB = (25, 1043), (3802,)
# The escape counts only after an even number of backslashes.
_ESCAPED_NUL = re.compile(r"(?<!\\)((?:\\\\)*)\\u0000")


def with_stand_ins(json_text: str) -> str:
    if "\\u0000" not in json_text:
        return json_text
    return _ESCAPED_NUL.sub(rf"\1{STAND_IN}", json_text)


def _stored(value: Any) -> Any:
    if isinstance(value, str):
        return value.replace("\0", STAND_IN)
    if isinstance(value, Json):
        return with_stand_ins(value.dumps(value.adapted))
    if type(value) in (list, tuple):
        return type(value)(map(_stored, value))
    return value


def _write_stand_ins(execute: Any, sql: str, params: Any, many: bool, context: Any) -> Any:
    return execute(sql, _stored(params), many, context)


def _read_as(nul: str, types: tuple[int, ...], connection: Any) -> None:
    def read(text: str | None, cursor: Any) -> str | None:
        return text and text.replace(STAND_IN, nul)

    extensions.register_type(extensions.new_type(types, "WITH_NUL", read), connection.connection)


def swap_if_marked(connection: Any, **signal: Any) -> None:
    """Receives `connection_created`."""
    if connection.vendor != "postgresql":
        return
    with connection.connection.cursor() as cursor:
        cursor.execute("SELECT obj_description(to_regclass(%s), 'pg_class')", [MARKED_TABLE])
        if cursor.fetchone()[0] != MARK:
            return
    _read_as("\0", TEXT_AND_VARCHAR, connection)
    _read_as("\\u0000", JSONB, connection)
    if _write_stand_ins not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _write_stand_ins)


def mark_database() -> None:
    with default_connection.cursor() as cursor:
        cursor.execute(f"COMMENT ON TABLE {MARKED_TABLE} IS %s", [MARK])
    swap_if_marked(default_connection)
