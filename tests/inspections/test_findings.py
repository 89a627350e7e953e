from datetime import date, timedelta
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from PIL import Image

from apps.analysis.services.gather.tank import gather_inputs
from apps.inspections import pictures
from apps.inspections.models import Inspection
from apps.inspections.models.findings import Finding
from apps.inspections.models.in_service import InServiceTest
from apps.inspections.services.findings import close_finding, save_finding, save_in_service_test
from apps.inspections.services.inspections import save_inspection, withdraw_inspection
from apps.sites.attachments import attach
from tests.builders import add_tank, run_jobs

DAY = date(2020, 5, 1)
FACTS = {"severity": "high", "location": "Rim seal", "description": "Torn", "found_on": DAY}


def add_finding(actor, tank, **facts):
    return save_finding(actor, Finding(tank=tank, **{**FACTS, **facts}))


def photo(kind="PNG", size=(40, 20), **options):
    content = BytesIO()
    Image.new("RGB", size, "red").save(content, kind, **options)
    return content.getvalue()


def test_a_finding_is_raised_closed_and_reopened(pages, tank, inspector, engineer):
    form = {**FACTS, "due_on": "2020-06-01", "file": ContentFile(photo(), "seal.png")}
    page = pages(inspector).post(reverse("finding-add", args=[tank.pk]), form, follow=True)
    assert "Overdue" in page.text
    assert 'alt="seal.png"' in page.text
    finding = Finding.objects.overdue().get()

    close, closure = f"/findings/{finding.pk}/close/", {"closed_on": DAY, "closure_note": "Mended"}
    assert pages(inspector).post(close, closure).status_code == 403
    client = pages(engineer)
    assert "Mended" in client.post(close, closure, follow=True).text
    assert not Finding.objects.open().exists()
    assert "Reopen it first" in client.post(close, {**closure, "closure_note": "Other"}).text
    assert "Reopen it first" in client.post(f"/findings/{finding.pk}/edit/", FACTS).text

    client.post(f"/findings/{finding.pk}/reopen/")
    assert Finding.objects.open().get().closure_note == ""
    assert tank.site.changes.filter(before__contains="Mended", tank_id=tank.pk).exists()
    assert "already open" in client.post(f"/findings/{finding.pk}/reopen/").text


@pytest.mark.parametrize(
    ("facts", "field"),
    [
        ({"due_on": DAY - timedelta(1)}, "due_on"),
        ({"found_on": date(1999, 1, 1)}, "found_on"),
        ({"found_on": date(2999, 1, 1)}, "found_on"),
        ({"closed_on": DAY - timedelta(1), "closure_note": "Done"}, "closed_on"),
        ({"closed_on": DAY, "closure_note": " "}, "closure_note"),
        ({"severity": "dire"}, "severity"),
    ],
)
def test_a_bad_finding_names_its_field(tank, engineer, facts, field):
    with pytest.raises(ValidationError) as refusal:
        add_finding(engineer, tank, **facts)
    assert list(refusal.value.message_dict) == [field]


def test_a_finding_keeps_to_its_tank_and_outlives_a_withdrawal(site, tank, engineer, auditor):
    seen_in = save_inspection(engineer, Inspection(tank=tank, kind="routine", inspected_on=DAY))
    with pytest.raises(ValidationError, match="no such inspection"):
        add_finding(engineer, add_tank(engineer, site, "T-2"), inspection=seen_in)
    with pytest.raises(PermissionDenied):
        add_finding(auditor, tank)
    finding = add_finding(engineer, tank, inspection=seen_in)
    withdraw_inspection(engineer, seen_in, "Wrong day")
    assert list(Finding.objects.open()) == [finding]


def test_the_list_orders_filters_and_exports(pages, site, tank, engineer):
    client, url = pages(engineer), reverse("findings", args=[site.pk])

    def listed(**query):
        return [row.record.location for row in client.get(url, query).context["table"].rows]

    add_finding(engineer, tank, severity="low", location="late", due_on=DAY)
    with CaptureQueriesContext(connection) as for_one:
        client.get(url)
    queries = len(for_one)
    close_finding(engineer, add_finding(engineer, tank, location="done"), DAY, "Mended")
    add_finding(engineer, tank, severity="medium", location="today", due_on=timezone.localdate())
    add_finding(engineer, tank, severity="critical", location="<b>", description="x" * 300)
    with CaptureQueriesContext(connection) as for_four:
        assert "&lt;b&gt;" in client.get(url).text
    assert len(for_four) == queries
    assert listed() == ["<b>", "today", "late", "done"]
    assert listed(sort="-severity") == ["late", "today", "done", "<b>"]
    assert listed(state="overdue") == ["<b>", "late"]
    assert listed(state="closed") == ["done"]
    exported = client.get(url, {"export": "csv"}).getvalue().decode()
    assert "x" * 300 in exported
    assert "<span" not in exported


@pytest.mark.parametrize("kind", pictures.FORMATS)
def test_a_photo_is_drawn_afresh_behind_the_gate(pages, client, tank, engineer, outsider, kind):
    finding = add_finding(engineer, tank)
    attachment = attach(engineer, finding, ContentFile(photo(kind) + b"<html>", "photo.txt"))
    url = reverse("picture", args=[attachment.pk])
    assert url in pages(engineer).get(finding.get_absolute_url()).text
    shown = pages(engineer).get(url)
    assert (shown["Content-Type"], shown["X-Content-Type-Options"]) == ("image/jpeg", "nosniff")
    assert b"<html>" not in shown.content
    assert Image.open(BytesIO(shown.content)).size == (40, 20)
    assert pages(outsider).get(url).status_code == 404
    assert client.get(url).status_code == 302


def test_a_tablets_photo_is_turned_upright_and_shrunk(tank, engineer):
    exif = Image.Exif()
    exif[0x0112] = 6
    file = ContentFile(photo("JPEG", (3200, 1600), exif=exif), "a.jpg")
    stored = attach(engineer, add_finding(engineer, tank), file).file
    assert Image.open(BytesIO(pictures.as_jpeg(stored))).size == (800, 1600)


def test_other_files_are_only_downloads(pages, tank, engineer, monkeypatch):
    finding, client = add_finding(engineer, tank), pages(engineer)

    def status(content):
        attachment = attach(engineer, finding, ContentFile(content, "photo.png"))
        return client.get(reverse("picture", args=[attachment.pk])).status_code

    for content in (b'<svg xmlns="http://www.w3.org/2000/svg"/>', b"<html></html>", b""):
        assert status(content) == 404
    assert "/pictures/" not in client.get(finding.get_absolute_url()).text
    assert status(photo()[:50]) == status(b"GIF89a<html>") == 404
    monkeypatch.setattr(pictures, "MAX_DECODED_PIXELS", 799)
    assert status(photo()) == 404


@pytest.mark.parametrize("method", InServiceTest.Method.values)
def test_a_test_in_service_extends_no_date(pages, tank, inspector, method):
    run_jobs()
    inputs, dates = gather_inputs(tank), list(tank.due_dates.values())
    form = {"method": method, "tested_on": timezone.localdate(), "outcome": "nothing_indicated"}
    form["file"] = ContentFile(b"%PDF", "report.pdf")
    url = reverse("in-service-test-add", args=[tank.pk])
    assert "report.pdf" in pages(inspector).post(url, form, follow=True).text
    run_jobs()
    assert dates
    assert (gather_inputs(tank), list(tank.due_dates.values())) == (inputs, dates)
    assert not tank.findings.exists()


def test_each_new_indication_raises_one_finding(tank, engineer):
    test = InServiceTest(tank=tank, method="tracer_gas", tested_on=DAY)
    for outcome in ("corrosion_indicated", "corrosion_indicated", "leak_indicated"):
        test.outcome = outcome
        save_in_service_test(engineer, test)
    assert [each.severity for each in tank.findings.open()] == ["critical", "medium"]
