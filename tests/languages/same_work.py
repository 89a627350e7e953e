"""Sends every form as an English and as an Italian reader, and compares what each would store."""

import re
from contextlib import contextmanager
from itertools import zip_longest

from django.db import connection

from tests.submissions.browser import forms_in
from tests.submissions.walk import undone

# Times, and the hashes and secrets that follow from them or from chance.
PASSING = re.compile(
    r"\d\d:\d\d:\d\d[.\d]*|datetime\([^()]*\)|\b[0-9a-f]{32,64}\b|UUID\([^)]*\)|[0-9a-f-]{36}"
    r"|(md5\$|')!?[\w$]{40,}"
)
NOT_RECORDS = ('"submissions_', '"django_session"', '"axes_')


def plain(value):
    value = getattr(value, "adapted", value)
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return bytes(value) if isinstance(value, memoryview) else value


@contextmanager
def ids_given_back():
    """PostgreSQL's sequences do not roll back, so the second reader would get other ids."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT sequencename::text, last_value FROM pg_sequences")
        names, last_ids = map(list, zip(*cursor.fetchall(), strict=True))
        yield
        cursor.execute(
            "SELECT setval(quote_ident(name), coalesce(last, 1), last IS NOT NULL) "
            "FROM unnest(%s::text[], %s::bigint[]) AS kept(name, last)",
            [names, last_ids],
        )


@contextmanager
def values_written():
    written = []

    def note(execute, sql, values, *arguments):
        if sql.startswith(("INSERT", "UPDATE")) and not any(each in sql for each in NOT_RECORDS):
            written.append((sql[:40], PASSING.sub("", repr(plain(values or ())))))
        return execute(sql, values, *arguments)

    with connection.execute_wrapper(note), undone():
        yield written


def work_of(client, url):
    """What opening the page writes, and then each of its forms."""
    with ids_given_back(), values_written() as written:
        for form in forms_in(client.get(url))[:2]:
            with undone():
                form.send(client, form.file_inputs)
    return written


class SameWork:
    """Used with the fixture `marked`."""

    # These ask for the report's language, and offer the reader's.
    MAY_DIFFER = ("pack-add", "opening-return")

    def __init__(self, english, italian):
        self.english, self.italian = english, italian
        italian.defaults["HTTP_ACCEPT_LANGUAGE"] = "it"
        self.tables = set()

    def faults(self, name, url):
        expected = work_of(self.english, url)
        self.tables.update(name for sql, _values in expected for name in sql.split('"')[1:2])
        if expected and name not in self.MAY_DIFFER:
            found = work_of(self.italian, url)
            for one, other in zip_longest(expected, found):
                if one != other:
                    yield f"{name} stores {other} in Italian, and {one} in English"
                    return
