from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from apps.evidence.audit_topics import TOPICS
from apps.evidence.models import AuditNote, Document
from apps.evidence.services.documents import checklist, file_document, withdraw_document
from apps.evidence.services.notes import answer_note, close_note, raise_note
from apps.evidence.services.punctuality import punctuality
from apps.evidence.services.scorecards import record_scorecard
from apps.inspections.models import Inspection
from apps.inspections.models.findings import Finding
from apps.inspections.services.findings import save_finding
from apps.inspections.services.inspections import (
    exclude_reading,
    save_inspection,
    withdraw_inspection,
)
from tests.approving import approve, certificate_of, defer, on_day
from tests.builders import add_tank, due, run_jobs
from tests.packing import scores


def inspect(engineer, tank, kind, day, **more):
    saved = save_inspection(engineer, Inspection(tank=tank, kind=kind, inspected_on=day, **more))
    run_jobs()
    return saved


def test_a_note_is_raised_answered_and_closed(auditor, inspector, engineer, site):
    note = raise_note(auditor, site, "Drawings", "Where are they?")
    for user in (auditor, inspector):
        with pytest.raises(PermissionDenied):
            answer_note(user, note, "Here.")
    with pytest.raises(ValidationError, match="Answer the note"):
        close_note(engineer, note)
    answer_note(engineer, note, "In the archive.")
    assert note.state == "answered"
    close_note(engineer, note)
    with pytest.raises(ValidationError, match="closed"):
        answer_note(engineer, note, "Elsewhere.")
    assert site.changes.filter(model="evidence.auditnote").count() == 3


def test_notes_through_the_pages(pages, auditor, engineer, site, tank):
    url = reverse("audit-note-add", args=[site.pk])
    data = {"subject": "<i>Seal</i>", "text": "Torn?", "tank": "t-1"}
    assert "no tank with that tag" in pages(auditor).post(url, {**data, "tank": "T-9"}).text
    page = pages(auditor).post(url, data, follow=True).text
    assert "&lt;i&gt;Seal" in page
    note = AuditNote.objects.get(tank=tank)
    answer_url, client = reverse("audit-note-answer", args=[note.pk]), pages(engineer)
    answer = {"answer": "Mended.", "seen_revision": note.revision}
    assert client.post(answer_url, answer).status_code == 302
    assert "Someone changed" in client.post(answer_url, {**answer, "answer": "No."}).text
    client.post(answer_url, {"answer": "Mended.", "close": "on"})
    assert AuditNote.objects.get().state == "closed"


def test_the_checklist_counts_tanks(pages, engineer, site, tank):
    ids = {tank.pk, add_tank(engineer, site, "T-2").pk}
    url = reverse("document-add", args=[site.pk])
    data = {"kind": "drawings", "title": "Plan", "tank": "T-1"}
    assert "say where it is kept" in pages(engineer).post(url, data).text
    pages(engineer).post(url, {**data, "file": ContentFile(b"plan", "plan.dwg")})
    report = Document(site=site, kind="safety_report", title="2024", kept_at="Archive")
    file_document(engineer, report)

    def status():
        return {item.kind: item.status for item in checklist(site, ids) if item.on_file}

    assert status() == {"drawings": "On file for 1 of 2 tanks", "safety_report": "On file"}
    assert Document.objects.get(kind="drawings").file.read() == b"plan"
    withdraw_document(engineer, report)
    assert "safety_report" not in status()


def test_on_time_is_judged_against_the_date_then_in_force(pages, engineer, site):
    today = timezone.localdate()
    with on_day(today - timedelta(days=60)):
        tank = add_tank(engineer, site)  # Its first round falls due a month later.
    run_jobs()
    # History that is entered afterwards had no date to meet.
    inspect(engineer, tank, "external_visual", today - timedelta(days=400))
    assert punctuality(site)[0].made == 0
    inspect(engineer, tank, "external_visual", today)
    late = inspect(engineer, tank, "routine", today)
    whole = punctuality(site)[0]
    assert (whole.on_time, whole.made, whole.share) == (1, 2, "50\N{NO-BREAK SPACE}%")
    url = reverse("audit-topic", args=[site.pk, "punctuality"])
    assert pages(engineer).get(url, {"export": "csv"}).text.count("T-1") == 2
    withdraw_inspection(engineer, late, "Wrong tank")
    assert punctuality(site)[0].made == 1


def test_each_topic_lists_its_records(pages, auditor, engineer, manager, site, tank, surveyed):
    add_tank(engineer, site, "T-2")
    certificate_of(site, holder="Lapsed inspector", number="9", expires_on=date(2021, 1, 1))
    inspect(engineer, tank, "external_visual", date(2022, 1, 1), inspector="Lapsed inspector")
    withdraw_inspection(engineer, inspect(engineer, tank, "routine", date(2022, 1, 1)), "Twice")
    approve(engineer, manager, tank)
    later = max(due(tank, "external_visual").due_on, timezone.localdate()) + timedelta(days=30)
    defer(engineer, manager, tank, later, "external_visual")
    exclude_reading(engineer, surveyed.floor_readings.get(plate="P1"), "Weld spatter")
    save_finding(engineer, Finding(tank=tank, severity="high", location="Rim", description="Torn"))
    run_jobs()
    expected = {
        "overdue": "T-2",
        "deferrals": "No spare tank",
        "stale": "T-1",
        "unapproved": "T-2",
        "assumed": "T-2",
        "excluded": "Weld spatter",
        "withdrawn": "Twice",
        "certificates": "Lapsed inspector",
        "uncertified": "Lapsed inspector",
        "findings": "Rim",
    }
    # The tests of needs data and of own dates fill the other two.
    assert {*expected, "needs_data", "own_dates"} == set(TOPICS)
    client = pages(auditor)
    overview = client.get(reverse("audit", args=[site.pk])).text
    for key, text in expected.items():
        url = reverse("audit-topic", args=[site.pk, key])
        assert text in overview
        assert text in client.get(url, {"export": "csv"}).text, key
        assert "Nothing matches" in client.get(url, {"q": "no such thing"}).text
        for column in TOPICS[key].table.base_columns:
            assert text in client.get(url, {"sort": f"-{column}"}).text


@pytest.mark.parametrize("route", ["audit", "scorecard"])
def test_more_tanks_cost_no_more_queries(pages, engineer, site, tank, route):
    def queries():
        run_jobs()
        client = pages(engineer)
        with CaptureQueriesContext(connection) as captured:
            assert client.get(reverse(route, args=[site.pk])).status_code == 200
        return len(captured)

    record_scorecard(engineer, tank, date(2024, 1, 1), scores())
    few = queries()
    for tag in "ABC":
        record_scorecard(engineer, add_tank(engineer, site, tag), date(2024, 1, 1), scores())
    assert queries() == few


def test_an_auditor_changes_nothing_and_an_outsider_sees_nothing(
    pages, auditor, engineer, outsider, site, tank
):
    note = raise_note(auditor, site, "Seal", "Torn?")
    card = record_scorecard(engineer, tank, date(2024, 1, 1), scores())
    document = file_document(
        engineer, Document(site=site, kind="unit_costs", title="A", kept_at="B")
    )
    writes = {
        "audit-note-answer": note,
        "document-add": site,
        "document-withdraw": document,
        "score-bands": site,
        "scorecard-add": tank,
    }
    reads = dict.fromkeys(("audit", "audit-notes", "documents", "scorecard", "packs"), site)
    reads |= {"audit-note": note, "scorecard-detail": card, "tank-evidence": tank}
    reads |= {"pack-add": site, "audit-note-add": site}
    own, other = pages(auditor), pages(outsider)
    for route, row in writes.items():
        assert own.post(reverse(route, args=[row.pk])).status_code == 403, route
    for route, row in reads.items():
        assert own.get(reverse(route, args=[row.pk])).status_code == 200, route
    for route, row in {**writes, **reads, "tank-report": tank}.items():
        assert other.get(reverse(route, args=[row.pk])).status_code == 404, route
