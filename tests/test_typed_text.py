"""On a US site the engine's quantities are converted, and what a person typed never is."""

import html
import json
import re
from datetime import date, timedelta

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

from apps.analysis.models import DueDate
from apps.core.messages import render
from apps.evidence.models import Factor
from apps.inspections.models import Inspection
from apps.jobs.models import Job
from apps.planning.models.programme import Programme, Slot
from apps.sites.log.text import ChangeText
from apps.sites.log.write import save_record
from apps.tanks.models import Plate
from tests.api.client import Rest
from tests.approving import inspect
from tests.builders import DIESEL, TANK_FACTS, add_tank, pits_mm, run_jobs, survey_csv
from tests.domino.builders import CLOUD
from tests.packing import make_pack, pdf_text

TYPED = "EUR 2 m"
# 2 m is 6.56 ft.
MANGLED = re.compile(r"EUR\s6\.6")
METRIC = re.compile(r".{0,60}\d\s(?:mm|m|m3|m³|MPa|kPa)\b(?!/s).{0,20}")
# The working is in SI and says so. Two are names, and the last quotes a file's cell.
METRIC_ON_PURPOSE = re.compile(
    r'<table class="table card-table working-steps">.*?</table>|<script.*?</script>'
    r"|20 kPa rule|stricter on plate of 6 mm|a loss of 9\.5 mm",
    re.DOTALL,
)
TODAY = timezone.localdate()
SURVEYED_ON = TODAY - timedelta(days=800)


@pytest.fixture
def us_site(site):
    site.units = "us"
    save_record(None, site)
    return site


def add_tank_with_readings(api, site):
    product = api.add("products/", site=site, name=f"Oil {TYPED}", **DIESEL)["id"]
    api.edit(f"products/{product}/programme-limits/", least_capacity_m3=100_000)
    names = {"tag": f"T {TYPED}", "name": f"Name {TYPED}", "notes": f"Notes {TYPED}"}
    tank = api.add("tanks/", site=site, product=product, **names, **TANK_FACTS)["id"]
    [floor] = api.rows("components/", tank=tank)
    api.edit(f"components/{floor['id']}/", nominal_mm=8, plate_count=40)
    steel = {"height_m": 7, "nominal_mm": 20, "material": "A36", "in_service_on": "2000-01-01"}
    courses = [{"tank": tank, "kind": "course", "number": n, **steel} for n in (1, 2)]
    course = api.expect(200, "post", "components/bulk/", courses)[0]["id"]

    visit = api.add("inspections/", tank=tank, kind="external_thickness", inspected_on=SURVEYED_ON)
    on_course = {"inspection": visit["id"], "component": course}
    readings = [
        {**on_course, "thickness_mm": 19.5},
        {**on_course, "thickness_mm": 16, "thinned_area": f"Area {TYPED}"},
        {**on_course, "thickness_mm": 1.9},
    ]
    wrong = api.expect(200, "post", "thickness-readings/bulk/", readings)[-1]
    api.add("exclusions/", thickness_reading=wrong["id"], reason=f"Excluded {TYPED}")

    losses_mm = {f"P{n} {TYPED}": loss_mm for n, loss_mm in enumerate(pits_mm(4.2))}
    file = ContentFile(survey_csv(losses_mm), f"File {TYPED}.csv")
    survey = {"file": file, "inspected_on": SURVEYED_ON, "effectiveness": "B"}
    api.expect(202, "post", f"tanks/{tank}/surveys/", survey)
    run_jobs()
    return tank


def add_plans_and_evidence(api, site, tank):
    """Gives the addresses of the pages that these records add."""
    why = {"reason": f"Reason {TYPED}", "mitigation": f"Mitigation {TYPED}"}
    later = TODAY + timedelta(days=60)
    deferral = api.add("deferrals/", tank=tank, kind="external_visual", deferred_to=later, **why)
    [outage] = api.rows("outages/", tank=tank, state="next")
    api.add("outage-jobs/", outage=outage["id"], title=f"Job {TYPED}")
    why = {"score": 2, "justification": f"Justified {TYPED}"}
    scores = [{"factor": factor, **why} for factor in Factor]
    card = api.add("scorecards/", tank=tank, scored_on=TODAY, scores=scores)
    api.add("tank-exposures/", tank=tank, east_m=69, north_m=92)
    api.add("explosion-sources/", site=site, **CLOUD | {"name": f"Source {TYPED}"})
    api.job(f"tanks/{tank}/repair-plans/", target_years=20)
    api.job(f"sites/{site}/programmes/")
    api.job(f"sites/{site}/assess-domino/")

    refused = ContentFile(f"Plate,Metal loss (mm)\nP1,Cell {TYPED}\nP2,9.5\n".encode(), "bad.csv")
    upload = api.add("imports/", site=site, tank=tank, kind="floor", file=refused)
    return {
        "deferral": reverse("deferral", args=[deferral["id"]]),
        "outage": reverse("outage", args=[outage["id"]]),
        "card": reverse("scorecard-detail", args=[card["id"]]),
        "upload": reverse("upload", args=[upload["id"]]),
        "programme": Programme.objects.get().get_absolute_url(),
    }


def addresses(site, tank):
    assessment = DueDate.objects.in_force().get(tank=tank, kind="internal").assessment_id
    of_site = ("site", "schedule", "outages", "outage-jobs", "jobs", "changes", "domino")
    of_tank = (
        "floor-statistics",
        "tank", "tank-floor", "tank-shell", "tank-domino", "tank-evidence", "repair-plan",
        "scorecard-add",
    )  # fmt: skip
    return {
        **{name: reverse(name, args=[site]) for name in of_site},
        **{name: reverse(name, args=[tank]) for name in of_tank},
        **{
            f"inspection {one.kind}": one.get_absolute_url()
            for one in Inspection.objects.filter(tank=tank)
        },
        "assessment": reverse("assessment", args=[assessment]),
        "working": reverse("working", args=[assessment, "internal"]),
        "shell working": reverse("working", args=[assessment, "external_thickness"]),
    }


def test_typed_text_is_shown_as_typed_and_quantities_in_us_units(us_site, engineer, pages):
    api, client = Rest(engineer), pages(engineer)
    tank = add_tank_with_readings(api, us_site.pk)
    urls = add_plans_and_evidence(api, us_site.pk, tank) | addresses(us_site.pk, tank)
    # The date of a tank that is not fit has thicknesses in its reason.
    unfit = add_tank(engineer, us_site, "T-2")
    inspect(engineer, unfit, SURVEYED_ON, least_mm=2)
    urls["unfit"] = unfit.get_absolute_url()
    for name in ("schedule", "outages", "outage", "jobs", "changes"):
        urls[f"{name}.csv"] = f"{urls[name]}?export=csv"
    urls["calendar"] = f"{reverse('api:schedule-ics')}?site={us_site.pk}"

    shown = {}
    for name, url in urls.items():
        response = client.get(url)
        assert response.status_code == 200, name
        # A calendar folds its long lines.
        text = response.text.replace("\r\n ", "")
        shown[name] = html.unescape(METRIC_ON_PURPOSE.sub("", text))
    assert shown["calendar"].startswith("BEGIN:VCALENDAR")
    left_metric = {name: METRIC.findall(text.replace(TYPED, "")) for name, text in shown.items()}
    assert not any(left_metric.values()), left_metric

    shown["tank.pdf"] = pdf_text(client.get(reverse("tank-report", args=[tank])).content, "-raw")
    shown["site.pdf"] = pdf_text(make_pack(engineer, us_site)["report.pdf"], "-raw")
    assert [name for name, text in shown.items() if MANGLED.search(text)] == []
    expected = {
        "tank": ["T", "Name", "Oil"],
        "tank-shell": ["Area"],
        "tank-domino": ["Source"],
        "deferral": ["Reason", "Mitigation"],
        "outage": ["Job"],
        "outage.csv": ["Job"],
        "card": ["Justified"],
        "upload": ["Cell"],
        "programme": ["Oil"],
        "jobs.csv": ["File", "of T"],
        "changes.csv": ["Notes", "Excluded"],
        "calendar": ["T"],
        "tank.pdf": ["T", "Justified", "Reason", "Area"],
        "site.pdf": ["T"],
    }
    for name, starts in expected.items():
        for start in starts:
            assert f"{start} {TYPED}" in shown[name], name
    for name in ("unfit", "schedule.csv", "outage.csv", "changes.csv", "calendar", "tank.pdf"):
        assert re.search(r"\d\.\d{3} in\b", shown[name]), name
    assert re.search(rf"Oil {TYPED} is [\d,]+ bbl under its minimum capacity", shown["programme"])

    [due] = api.rows("due-dates/", tank=tank, kind="internal")[:1]
    assert "messages_json" not in due
    assert (
        "m³ under" in api.get(f"programmes/{Programme.objects.get().pk}/")["report"]["breaches"][0]
    )


def test_a_limit_in_a_refusal_is_in_the_units_of_its_field(us_site, engineer, pages):
    tank = add_tank(engineer, us_site)
    run_jobs()
    page = pages(engineer).get(reverse("what-if", args=[tank.pk]), {"fill_height_m": 500})
    # 0.1 m and 50 m.
    assert "Enter a value from 0.3 ft to 164.0 ft." in page.text


def test_rows_of_release_0_1_0_convert_their_quantities_but_no_name(us_site, engineer):
    tank = add_tank(engineer, us_site, tag=TYPED)
    job = Job.objects.get()
    english = f'{TYPED} has 2.54 mm. Row 3: "Cell 3 m" is no number.'
    converted = f'{TYPED} has 0.100 in. Row 3: "Cell 3 m" is no number.'
    Job.objects.update(message=english, messages_json="")
    job.refresh_from_db()
    assert (job.message, render(job.message, "us")) == (english, converted)
    assert render(job.title, "us") == f"Assess {TYPED}"

    figures = {"total_cost": 0, "gap": 0, "missed_dates": 0, "report": {"breaches": [english]}}
    day = date(2020, 1, 1)
    programme = Programme.objects.create(
        site=us_site, number=1, starts_on=day, ends_on=day, **figures
    )
    flags = {"recurring": False, "assumed": False, "missed": False}
    Slot.objects.create(
        programme=programme,
        tank=tank,
        outage_number=1,
        due_on=day,
        outage_days=1,
        cost=0,
        explanation=english,
        **flags,
    )
    Programme.objects.update(messages_json="")
    Slot.objects.update(messages_json="")
    assert render(Slot.objects.get().explanation, "us") == converted
    # Adopting it saves it again, which must not lose the conversion.
    Programme.objects.get().save()
    assert render(Programme.objects.get().report["breaches"][0], "us") == converted

    run_jobs()
    Plate.objects.create(component=tank.components.get(), name=TYPED, key="eur2m")
    DueDate.objects.update(reason=english, messages_json="")
    assert render(DueDate.objects.first().reason, "us") == converted

    entry = us_site.changes.first()
    entry.model, entry.before, entry.after = "analysis.duedate", "", json.dumps({"reason": english})
    [difference] = ChangeText([entry], "us").differences(entry)
    assert difference.after == converted
