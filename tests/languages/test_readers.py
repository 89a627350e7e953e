"""Whose language a page, a mail and a report are in."""

import re
from datetime import date

from django.test import Client
from django.urls import reverse

from apps.inspections.checklist_items import items_for
from apps.inspections.models import Checklist, Finding
from apps.inspections.models.checklists import Verdict
from apps.inspections.services.checklists import Answer, save_checklist
from apps.planning.models import Digest
from apps.planning.services.reminders import create_calendar_link, send_due_digests
from rbi_site.verify import main as verify
from tests.builders import add_survey, pits_mm
from tests.packing import make_pack, pdf_text, save_zip

ITALIAN = {"Accept-Language": "de, it-CH;q=0.8, en;q=0.5"}


def language_of(client, url="/sites/", **options):
    return re.search(r'<html lang="(\w+)"', client.get(url, **options).text)[1]


def test_the_browser_decides_until_the_user_chooses(engineer, pages):
    client = pages(engineer)
    assert (language_of(client), language_of(client, headers=ITALIAN)) == ("en", "it")
    assert client.post(reverse("language"), {"language": "fr", "back": "/sites/"}).url == "/sites/"
    assert client.post(reverse("language"), {"language": "xx", "back": "//other.test"}).url == "/"
    assert language_of(pages(engineer), headers=ITALIAN) == "fr"

    stranger = Client()
    stranger.post(reverse("language"), {"language": "it"})
    assert language_of(stranger, reverse("login")) == "it"
    stranger.force_login(engineer, "django.contrib.auth.backends.ModelBackend")
    assert language_of(stranger) == language_of(client) == "it"
    assert stranger.cookies["language"].value == ""


def test_the_api_is_english_for_an_italian(marked, engineer, pages, tank):
    engineer.choose_language("it")
    client = pages(engineer)
    refusal = client.post("/api/v1/tanks/", {}, "application/json", headers=ITALIAN)
    assert refusal.status_code == 400
    assert "‹" not in refusal.text + client.get("/api/v1/none/", headers=ITALIAN).text
    unknown = f"/tanks/{tank.pk}/report.pdf?language=de"
    assert client.get(f"/api/v1{unknown}").json()["error"]["field"] == "language"
    assert (client.get(unknown).status_code, "en, it, fr" in client.get(unknown).text) == (
        400,
        True,
    )


def test_reading_the_api_s_description_leaves_the_filters_of_pages_translated(
    engineer, pages, site
):
    engineer.choose_language("it")
    client = pages(engineer)
    assert client.get("/api/v1/schema/").status_code == 200
    filters = client.get(reverse("reconcile", args=[site.pk])).context["filters"]
    assert filters["kind"].label == "Ispezione"


def test_an_italian_reads_what_an_english_colleague_stored(
    marked, engineer, auditor, pages, site, tank, mailoutbox
):
    inspection = add_survey(engineer, tank, date(2020, 5, 4), pits_mm(3.0))
    checklist = Checklist(inspection=inspection)
    item = next(iter(items_for(tank, inspection.kind)))
    answer = Answer(verdict=Verdict.FAILED, note="Floor", severity="high")
    save_checklist(engineer, checklist, {item.key: answer}, rest_in_order=True)
    finding = Finding.objects.get()
    assert Finding.objects.values_list("location", "description").get() == (item.place, "Floor")

    auditor.choose_language("it")
    name = f"‹{finding.location}›: Floor"
    assert f"‹{finding.location}›" in pages(auditor).get(finding.get_absolute_url()).text
    assert name in pages(auditor).get(reverse("changes", args=[site.pk])).text
    assert "‹" not in pages(engineer).get(finding.get_absolute_url()).text

    for user in (auditor, engineer):
        Digest.objects.create(user=user, site=site, frequency="daily", address="a@example.com")
    send_due_digests()
    italian, english = mailoutbox
    assert name in italian.body
    assert ("‹" in italian.subject, "‹" in english.subject + english.body) == (True, False)
    assert "SUMMARY:‹" in Client().get(create_calendar_link(auditor, site)).text


def test_a_report_and_a_pack_have_a_language_of_their_own(
    marked, engineer, pages, site, tank, tmp_path
):
    add_survey(engineer, tank, date(2020, 5, 4), pits_mm(3.0))
    files = make_pack(engineer, site, language="it")
    assert "‹" in pdf_text(files["report.pdf"])
    assert [
        name for name, held in files.items() if "‹".encode() in held and ".pdf" not in name
    ] == []
    assert files["schedule.csv"].decode("utf-8-sig").startswith("tank_id,tag,")
    assert verify([save_zip(tmp_path / "pack.zip", files)]) == 0
    report = pages(engineer).get(f"/tanks/{tank.pk}/report.pdf?language=it").content
    assert "04/05/2020" in pdf_text(report)
