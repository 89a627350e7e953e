import random
from datetime import date

import pytest
from django.utils import timezone

from apps.sites.api import feed
from apps.tanks.models import Tank
from tests.api.client import Rest
from tests.approving import edit
from tests.builders import add_tank, run_jobs


class Mirror:
    """A client's copy of a list."""

    def __init__(self, rest, path, **query):
        self.rest, self.path, self.query = rest, path, query
        self.rows, self.bookmark, self.seen = {}, "0", []

    def step(self):
        page = self.rest.get(self.path, changed_since=self.bookmark, **self.query)
        self.rows |= {row["id"]: row for row in page["results"]}
        self.seen += [(row["id"], row.get("revision")) for row in page["results"]]
        for pk in page["removed"]:
            self.rows.pop(pk, None)
        self.bookmark = page["bookmark"]
        return page["next"]

    def check(self):
        while self.step():
            continue
        whole = self.rest.rows(self.path, **{**self.query, "page_size": 1000})
        assert self.rows == {row["id"]: row for row in whole}
        assert len(self.seen) == len(set(self.seen))


@pytest.mark.parametrize("seed", range(3))
def test_nothing_is_missed_or_repeated_while_records_change(manager, site, seed):
    chance, rest = random.Random(seed), Rest(manager)
    sites = [site, type(site).objects.get(pk=rest.add("sites/", name="Second")["id"])]
    tanks = [add_tank(manager, sites[n % 2], f"T-{n}") for n in range(6)]
    mirrors = [Mirror(rest, "tanks/", page_size=2), Mirror(rest, "tanks/", status="in_service")]
    for turn in range(40):
        if chance.random() < 0.2:
            tanks.append(add_tank(manager, chance.choice(sites), f"N-{turn}"))
        status = chance.choice(["in_service", "open", "retired"])
        rest.edit(f"tanks/{chance.choice(tanks).pk}/", name=str(turn), status=status)
        chance.choice(mirrors).step()
    for mirror in mirrors:
        mirror.check()


def test_an_edit_while_a_page_is_read_comes_once(rest, tank, monkeypatch):
    def edit_then_read(window, rows, *more):
        class EditedMeanwhile:
            def filter(self, **which):
                monkeypatch.undo()
                rest.edit(f"tanks/{tank.pk}/", name="Meanwhile")
                return rows.filter(**which)

        return read_site(window, EditedMeanwhile(), *more)

    read_site = feed._read_site
    monkeypatch.setattr(feed, "_read_site", edit_then_read)
    Mirror(rest, "tanks/").check()
    assert Tank.objects.get().name == "Meanwhile"


def test_moved_dates_and_a_retirement_reach_the_schedule(rest, engineer, tank):
    run_jobs()
    mirror = Mirror(rest, "due-work/", page_size=3)
    mirror.check()
    edit(engineer, tank, built_on=date(2003, 1, 1))
    edit(engineer, tank, built_on=date(2005, 1, 1))
    mirror.check()
    assert len(mirror.rows) == 4
    edit(engineer, tank, status="retired")
    mirror.check()
    assert not mirror.rows


def test_a_removal_is_told_and_a_time_serves_as_a_start(rest, tank, outsider):
    roof = rest.add("components/", tank=tank.pk, kind="roof", in_service_on="2000-01-01")["id"]
    moment = timezone.now().isoformat()
    rest.expect(204, "delete", f"components/{roof}/")
    page = rest.get(f"components/?changed_since={moment}")
    assert (page["results"], page["removed"]) == ([], [roof])
    assert Rest(outsider).get("components/", changed_since=0)["removed"] == []
    assert rest.refusal(400, "get", "tanks/?changed_since=yesterday")["field"] == "changed_since"
    assert rest.refusal(400, "get", "jobs/?changed_since=0")["field"] == "changed_since"
