import re
from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from apps.tanks.models import Product, Tank
from apps.tanks.services import save_product, save_tank
from tests.approving import edit, inspect, set_policy
from tests.builders import add_survey, pits_mm, run_jobs
from tests.tanks.posting import faults

# On PostgreSQL, a query that is read in pieces goes through a cursor.
READS = re.compile(r'(DECLARE "\w+" NO SCROLL CURSOR WITH(OUT)? HOLD FOR )?SELECT ')


@pytest.fixture
def ask(pages, auditor, tank):
    client = pages(auditor)
    return lambda **changes: client.get(reverse("what-if", args=[tank.pk]), changes)


def sides(response):
    return [side for side, _point in response.context["sides"]]


def test_it_gives_what_the_real_change_gives_and_writes_nothing(ask, engineer, tank):
    add_survey(engineer, tank, date(2020, 1, 1), pits_mm(3))
    crude = Product(site=tank.site, name="Crude", eemua_group="3", fluid="crude_oil")
    save_product(engineer, crude)
    changes = {"fill_height_m": 9, "lining": "reinforced", "lining_life_years": 20}
    with CaptureQueriesContext(connection) as queries:
        before, tried = sides(ask(product=crude.pk, release_barrier="yes", **changes))
    assert not [query["sql"] for query in queries if not READS.match(query["sql"])]

    changes |= {
        "product": crude,
        "release_barrier": True,
        "lining_applied_on": timezone.localdate(),
    }
    for name, value in changes.items():
        setattr(tank, name, value)
    save_tank(engineer, tank)
    run_jobs()
    real = Tank.objects.get().state.assessment.result
    assert (tried.dues, tried.risk) == (real.dues, real.risk)
    assert tried.dues[-1].due_on > before.dues[-1].due_on


def test_a_weak_grade_takes_the_estimated_rate(ask, engineer, tank):
    add_survey(engineer, tank, date(2020, 1, 1), pits_mm(2))
    before, tried = sides(ask(floor_grade="D"))
    assert [side.zones[0].rate_status for side in (before, tried)] == ["measured", "estimated"]
    assert tried.dues[-1].due_on < before.dues[-1].due_on
    assert tried.risk[5].risk_per_year > before.risk[5].risk_per_year


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("fill_height_m", 15, "above the top of the shell"),
        ("fill_height_m", "nan", "number"),
        ("floor_grade", "A", "no survey"),
        ("shell_grade", "A", "no readings"),
        ("lining_life_years", 10, "Choose a lining"),
        ("product", 10**6, "valid choice"),
    ],
)
def test_a_change_that_cannot_be_made_is_named(ask, field, value, words):
    run_jobs()
    response = ask(**{field: value})
    assert words in faults(response)[field]
    assert "sides" not in response.context


def test_the_summary_tells_of_risk_over_the_target(pages, engineer, manager, site, tank):
    inspect(engineer, tank, timezone.localdate() - timedelta(days=30), 5.0)
    # While these are open, the summary asks for them instead.
    known = {"pad": "native_soil", "drainage": "drains_away", "detection_days": 360}
    edit(engineer, tank, detection_reason="None is fitted", **known)
    told = []
    for target in (1e9, 10_000):
        set_policy(manager, site, risk_target_per_year=target)
        told.append("has been over the site" in pages(engineer).get(tank.get_absolute_url()).text)
    assert told == [False, True]
