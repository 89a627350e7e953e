import random
from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.inspections.models import Inspection
from apps.inspections.models.certificates import Certificate, inspections_under_lapsed_certificate
from apps.inspections.services.certificates import lapse_warnings, save_certificate, set_crew
from apps.inspections.services.inspections import save_inspection, withdraw_inspection

FIRST, LAST = date(2015, 1, 1), date(2017, 12, 31)
AFTER = LAST + timedelta(1)
FACTS = {
    "holder": "Test inspector",
    "kind": "authorised_inspector",
    "number": "1",
    "issuer": "Test issuer",
    "valid_from": FIRST,
    "expires_on": LAST,
}


def certify(actor, site, **facts):
    return save_certificate(actor, Certificate(site=site, **{**FACTS, **facts}))


def inspect(actor, tank, day, inspector="", kind="external_visual"):
    inspection = Inspection(tank=tank, kind=kind, inspected_on=day, inspector=inspector)
    return save_inspection(actor, inspection)


def test_a_lapse_is_found_by_the_inspectors_name(pages, site, tank, engineer, outsider):
    certificate = certify(engineer, site)
    assert [certificate.valid_on(day) for day in (FIRST, LAST, AFTER)] == [True, True, False]
    # Another site's renewal covers nothing here.
    certify(outsider, outsider.memberships.get().site, expires_on=date(2030, 1, 1))
    late = inspect(engineer, tank, AFTER, "test  INSPECTOR")
    inspect(engineer, tank, LAST, "Test inspector")
    inspect(engineer, tank, AFTER, "Test inspector", "routine")
    unknown = inspect(engineer, tank, AFTER, "Test%")
    withdraw_inspection(engineer, inspect(engineer, tank, AFTER, "Test inspector"), "Twice")
    assert list(inspections_under_lapsed_certificate(site)) == [late]

    client = pages(engineer)
    assert "its last valid day was 31 Dec 2017" in client.get(late.get_absolute_url()).text
    assert "No authorised inspector" in client.get(unknown.get_absolute_url()).text
    assert "Lapsed certificate" in client.get(reverse("inspections", args=[tank.pk])).text
    assert late.get_absolute_url() in client.get(reverse("certificates", args=[site.pk])).text

    renewal = {**FACTS, "valid_from": AFTER, "expires_on": "2099-01-01"}
    renewal["file"] = ContentFile(b"%PDF", "scan.pdf")
    page = client.post(reverse("certificate-renew", args=[certificate.pk]), renewal, follow=True)
    assert "Renewed" in page.text
    assert "scan.pdf" in client.get(site.certificates.first().get_absolute_url()).text
    assert not inspections_under_lapsed_certificate(site).exists()


def test_page_and_site_list_agree_with_a_plain_search(site, tank, engineer):
    rng = random.Random(4)
    certificates = []
    for _ in range(8):
        start = FIRST + timedelta(rng.randrange(30))
        facts = {"holder": rng.choice("AB"), "scope": rng.choice(["UT", "MT"])}
        days = {"valid_from": start, "expires_on": start + timedelta(rng.randrange(25))}
        certificates.append(certify(engineer, site, kind="ndt_examiner", **facts, **days))
    expected = set()
    for offset in range(0, 50, 2):
        inspection = inspect(engineer, tank, FIRST + timedelta(offset))
        crew = rng.sample(certificates, rng.randrange(3))
        set_crew(engineer, inspection, crew)
        held = {(c.holder, c.scope) for c in certificates if c.valid_on(inspection.inspected_on)}
        lapsed = [c for c in crew if (c.holder, c.scope) not in held]
        assert len(lapse_warnings(inspection)) == len(lapsed)
        if lapsed:
            expected.add(inspection)
    assert 3 < len(expected) < 22
    assert set(inspections_under_lapsed_certificate(site)) == expected


def test_only_an_engineer_takes_someone_off(pages, site, tank, engineer, inspector):
    inspection, certificate = inspect(engineer, tank, AFTER), certify(engineer, site)
    url = reverse("inspection-crew", args=[inspection.pk])
    page = pages(inspector).post(url, {"certificates": [certificate.pk]}, follow=True)
    assert "had lapsed" in page.text
    assert "Only an engineer" in pages(inspector).post(url, {}).text
    pages(engineer).post(url, {})
    assert not inspection.crew.exists()


def test_bad_certificates_are_refused(site, tank, engineer, outsider):
    with pytest.raises(ValidationError, match="before it became valid"):
        certify(engineer, site, valid_from=AFTER)
    with pytest.raises(ValidationError, match="no such member"):
        certify(engineer, site, user=outsider)
    foreign = certify(outsider, outsider.memberships.get().site)
    with pytest.raises(ValidationError, match="no such certificate"):
        set_crew(engineer, inspect(engineer, tank, LAST), [foreign])
