"""Each expected order follows from the rules under "The queue" in docs/operation.md."""

import pytest

from apps.jobs.models import Job
from apps.jobs.runner import Outcome, run_next_job
from apps.jobs.services import enqueue
from apps.sites.log.write import save_record
from tests.api.client import Rest
from tests.builders import add_tank


def handler(run):
    return Outcome()


def queue(site, titles, **options):
    """A title in small letters is automatic work."""
    for title in titles.split():
        enqueue(site, None, title, f"{__name__}.handler", {}, automatic=title.islower(), **options)


def run(count=100):
    """The titles of the jobs in the order in which they ran."""
    titles = []
    for _ in range(count):
        waiting = set(Job.objects.filter(state="queued"))
        if run_next_job():
            titles += [job.title for job in waiting - set(Job.objects.filter(state="queued"))]
    return " ".join(titles)


@pytest.fixture
def other(outsider):
    return outsider.memberships.get().site


def test_awaited_work_goes_first_and_sites_take_turns(site, other):
    queue(site, "a1 a2 a3 a4")
    queue(other, "b1 b2")
    assert run(1) == "a1"
    queue(site, "A1 A2 A3")
    queue(other, "B1")
    assert run(10) == "A1 B1 A2 A3 b1 a2 b2 a3 a4"


def test_automatic_work_gets_one_turn_in_five_at_each_site(site, other):
    queue(site, "A1 A2 A3 A4 A5 A6 A7 A8 A9 a1")
    queue(other, "b1 b2")
    assert run(12) == "A1 A2 A3 A4 a1 A5 A6 A7 A8 b1 A9 b2"


def test_new_automatic_work_has_not_been_passed_over(site):
    queue(site, "A1 A2 A3 A4")
    run(4)
    queue(site, "a1 A5")
    assert run(2) == "A5 a1"


def test_a_pack_follows_the_assessments_before_it_and_holds_up_no_upload(site, other):
    queue(other, "b1")
    queue(site, "a1 a2")
    queue(site, "PACK", after_earlier=True)
    queue(site, "a3 UPLOAD")
    assert run(7) == "UPLOAD a1 a2 PACK b1 a3"


def test_a_place_counts_the_sites_own_jobs_alone(site, other, auditor, pages):
    queue(other, "B1 B2 B3")
    queue(site, "a1 a2 A1 A2")
    rows = Rest(auditor).rows("jobs/")
    assert {row["title"]: row["place"] for row in rows} == {"A1": 1, "A2": 2, "a1": 3, "a2": 4}
    assert rows[0]["status_text"] == "Queued: 1 job of this site goes first"
    assert rows[0]["status_text"] in pages(auditor).get(f"/jobs/{rows[0]['id']}/").text
    export = pages(auditor).get(f"/sites/{site.pk}/jobs/?export=csv").getvalue().decode()
    assert "a2,Queued,4," in export
    run()
    assert {row["place"] for row in Rest(auditor).rows("jobs/")} == {None}


def test_an_assessment_is_promoted_once_a_person_waits_for_it(site, engineer, manager, pages):
    tanks = [add_tank(engineer, site, f"T-{number}") for number in range(1, 6)]
    api = Rest(engineer)

    def in_line():
        rows = sorted(api.rows("jobs/", state="queued"), key=lambda row: row["place"])
        return [(row["title"][-1], row["automatic"]) for row in rows]

    assert api.expect(202, "post", f"tanks/{tanks[4].pk}/assess/")["place"] == 1
    assert pages(engineer).get(tanks[3].get_absolute_url()).status_code == 200
    # As an import of the third tank, which leaves the assessment to another job.
    queue(site, "IMPORT", subject=tanks[2].job_subject)
    Job.objects.exclude(title="IMPORT").update(state="running")
    Job.objects.filter(automatic=True).update(state="queued")
    assert run(1) == "IMPORT"
    Job.objects.filter(state="running").update(state="queued")
    # A later change takes no promotion back.
    site.policy.management_score = 600
    save_record(manager, site.policy)
    assert in_line() == [("3", False), ("4", False), ("5", False), ("1", True), ("2", True)]
