"""Sends every form as an English and as an Italian reader, and compares what each would store."""

import re
from contextlib import contextmanager

from django.db import connection

from tests.api.world import fill_site
from tests.routes import all_routes, first_ids, url_of
from tests.submissions.browser import forms_in
from tests.submissions.walk import undone
from tests.test_access import LEAST_ROLES

# Times, and the hashes and secrets that follow from them or from chance.
PASSING = re.compile(
    r"\d\d:\d\d:\d\d[.\d]*|datetime\([^()]*\)|\b[0-9a-f]{32,64}\b|UUID\([^)]*\)|[0-9a-f-]{36}"
    r"|(md5\$|')!?[\w$]{40,}"
)
NOT_RECORDS = ('"submissions_', '"django_session"')


@contextmanager
def values_written():
    written = []

    def note(execute, sql, values, *arguments):
        if sql.startswith(("INSERT", "UPDATE")) and not any(each in sql for each in NOT_RECORDS):
            plain = [getattr(each, "adapted", each) for each in values or ()]
            plain = [bytes(each) if isinstance(each, memoryview) else each for each in plain]
            written.append((sql[:40], PASSING.sub("", repr(plain))))
        return execute(sql, values, *arguments)

    with connection.execute_wrapper(note), undone():
        yield written


def work_of(client, url):
    """What opening the page writes, and then each of its forms."""
    with values_written() as written:
        for form in forms_in(client.get(url))[:2]:
            with undone():
                form.send(client, form.file_inputs)
    return written


def test_no_form_stores_anything_else_in_italian(marked, site, engineer, manager, pages):
    fill_site(site.pk, engineer, manager)
    ids, tables = first_ids(manager), set()
    english, italian = pages(manager), pages(manager)
    italian.defaults["HTTP_ACCEPT_LANGUAGE"] = "it"
    for route in all_routes():
        roles = LEAST_ROLES[route.name]
        if route.name.startswith("api:") or roles.keys() != {"get", "post"}:
            continue
        url = url_of(route, ids)
        expected = work_of(english, url)
        tables.update(sql.split('"')[1] for sql, _values in expected)
        # These two ask for the report's language, and offer the reader's.
        if expected and route.name not in ("pack-add", "opening-return"):
            assert work_of(italian, url) == expected, route.name
    assert {"sites_change", "jobs_job", "evidence_factorscore", "inspections_round"} <= tables
