from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.large_fleet import API_LISTS
from tests.approving import inspect
from tests.builders import add_tank


def test_no_page_or_list_makes_a_query_for_each_tank(pages, engineer, site, tank):
    client = pages(engineer)
    of_site = ("", "matrix/", "schedule/", "tanks/", "approvals/", "outages/", "changes/")
    of_site += ("rounds/", "rounds/add/")
    of_site += ("complete/", "submit-many/", "score-many/", "tanks/?export=csv&sort=-due_on")
    of_site += ("orders/?due_by=", "orders/export/?system=sap&file_type=csv")
    paths = [*(f"/sites/{site.pk}/{page}" for page in of_site), f"/tanks/{tank.pk}/", *API_LISTS]

    def count(path):
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200
        return len(queries)

    inspect(engineer, tank, date(2020, 1, 1), 6.5)
    with_one = {path: count(path) for path in paths}
    for number in range(2, 6):
        inspect(engineer, add_tank(engineer, site, f"T-{number}"), date(2020, 1, 1), 6)
    assert {path: count(path) for path in paths} == with_one
