"""A pack as of a day equals the one that was made on that day, whatever happened since."""

import json
import random
import re
from contextlib import suppress
from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.domino.models import DominoSettings, ExplosionSource
from apps.domino.services.records import save as save_domino
from apps.evidence.models import AuditNote, Document
from apps.evidence.services import documents, notes
from apps.evidence.services.packs import request_pack
from apps.evidence.services.punctuality import punctuality
from apps.evidence.services.scorecards import record_scorecard
from apps.inspections.models import Inspection, ThicknessReading
from apps.inspections.models.certificates import inspections_under_lapsed_certificate
from apps.inspections.services import inspections
from apps.inspections.services.certificates import set_crew
from apps.jobs.runner import run_job
from apps.planning.services.programmes.records import adopt_programme
from apps.sites.log.write import save_record
from apps.sites.models import Site, User
from apps.tanks.models import Component, Tank
from apps.tanks.services import replace_component, save_tank
from tests.approving import approve, certificate_of, edit, inspect, on_day, withdraw
from tests.builders import add_tank, run_jobs
from tests.domino import builders as domino
from tests.packing import import_file, make_pack, pdf_text, scores, unzipped
from tests.planning.builders import planned

DAYS = 3


class Work:
    """What people do at a site. Each public method is one operation, on records chosen by lot."""

    def __init__(self, chance, site, engineer, manager):
        self.chance, self.site, self.engineer, self.manager = chance, site, engineer, manager

    def _one(self, rows):
        return self.chance.choice(list(rows.order_by("pk")) or [None])

    def _tank(self):
        return self._one(Tank.objects.all())

    def _word(self):
        return f"W{self.chance.randrange(10**6)}"

    def _change(self, record, **values):
        for name, value in values.items():
            setattr(record, name, value)
        save_record(self.manager, record)

    def make_a_late_round(self):
        inspect(self.engineer, self._tank(), timezone.localdate(), kind="routine")

    def inspect_under_a_lapsed_certificate(self):
        visit = inspect(self.engineer, self._tank(), timezone.localdate(), kind="external_visual")
        lapsed = certificate_of(self.site, holder=self._word(), expires_on=date(2021, 1, 1))
        set_crew(self.engineer, visit, [lapsed])

    def renew_certificates(self):
        for certificate in self.site.certificates.filter(expires_on__year=2021):
            self._change(certificate, expires_on=date(2098, 1, 1))

    def withdraw_an_inspection(self):
        if visit := self._one(Inspection.objects.published().filter(inspected_on__year__gt=2020)):
            withdraw(self.engineer, visit)

    def add_a_reading(self):
        visit = self._one(Inspection.objects.published().filter(kind="internal"))
        floor = visit.tank.components.in_service(visit.inspected_on).get(kind="centre")
        reading = ThicknessReading(component=floor, thickness_mm=self.chance.uniform(5, 7))
        inspections.add_readings(self.engineer, visit, [reading])

    def exclude_a_reading(self):
        reading = self._one(ThicknessReading.objects.published().filter(exclusion=None))
        inspections.exclude_reading(self.engineer, reading, self._word())

    def rename_people(self):
        for user in (self.engineer, self.manager):
            user.username, user.last_name = self._word(), self._word()
            user.save()

    def rename_a_tank_and_its_product(self):
        edit(self.engineer, tank := self._tank(), tag=self._word())
        self._change(tank.product, name=self._word())

    def rename_the_site_and_change_its_units(self):
        site = Site.objects.get()
        self._change(site, name=self._word(), units="us" if site.units == "metric" else "metric")

    def replace_a_course(self):
        old = self._one(Component.objects.in_service().filter(kind="course"))
        new = Component(in_service_on=timezone.localdate(), nominal_mm=15.0, height_m=7.0)
        replace_component(self.engineer, old, new)

    def import_a_register(self):
        day = timezone.localdate()
        text = f"Tag,Last routine inspection|{self._tank().tag},{day}"
        import_file(self.engineer, self.site, "register", text)

    def approve_a_tank(self):
        approve(self.engineer, self.manager, self._tank())

    def answer_a_note(self):
        note = AuditNote.objects.first() or notes.raise_note(self.manager, self.site, "Dike", "?")
        notes.answer_note(self.engineer, note, self._word())

    def file_or_change_a_document(self):
        document = Document.objects.first() or Document(site=self.site, title="A", kept_at="B")
        document.kind = "unit_costs" if document.kind == "safety_report" else "safety_report"
        documents.file_document(self.engineer, document)

    def score_a_tank(self):
        own = scores(age=self.chance.randint(1, 4))
        record_scorecard(self.engineer, self._tank(), date(2024, 1, 1), own)

    def move_the_blast(self):
        domino.change(self.engineer, ExplosionSource.objects.get(), east_m=self.chance.random())

    def adopt_a_programme(self):
        adopt_programme(self.manager, planned(self.engineer, self.site), self._word())


def comparable(files):
    """Without the time of making, and the PDF by its text."""
    manifest = json.loads(files["manifest.json"])
    del manifest["made_at"], manifest["files"]["report.pdf"]
    text = re.sub(r"Made on \d+\s\w+\s\d+", "", pdf_text(files["report.pdf"]))
    return {**files, "manifest.json": manifest, "report.pdf": text}


@pytest.mark.parametrize("seed", [1])
def test_a_pack_as_of_a_day_is_the_one_made_then(engineer, manager, site, tank, verify, seed):
    for each in (tank, add_tank(engineer, site, "T-2")):
        inspect(engineer, each, date(2015, 1, 1), 6.0)
    inspect(engineer, tank, date(2010, 1, 1))
    save_domino(engineer, DominoSettings(site=site, samples=64))
    domino.add_shell(engineer, tank, read_mm=())
    domino.place(engineer, tank)
    domino.add_cloud(engineer, site)
    domino.assess(engineer, tank)
    chance = random.Random(seed)
    work = Work(chance, site, engineer, manager)
    # Each twice, so that a later one can undo what an earlier pack shows.
    operations = [name for name in vars(Work) if not name.startswith("_")]
    rounds = [chance.sample(operations, len(operations)) for _ in range(2)]
    operations = [*rounds[0], *rounds[1]]
    share = -(-len(operations) // DAYS)
    days = [timezone.localdate() + timedelta(days=1 + n) for n in range(DAYS)]
    made = {}
    for number, day in enumerate(days):
        with on_day(day):
            for name in operations[number * share : (number + 1) * share]:
                # A refusal, as of a second approval, changes nothing.
                with suppress(ValidationError):
                    getattr(work, name)()
            made[day] = comparable(files := make_pack(manager, site))
            # The report works from the log, and the auditor's page from the tables.
            text, whole = made[day]["report.pdf"], punctuality(site)[0]
            assert f"All {whole.made} {whole.on_time} " in pdf_text(files["report.pdf"], "-raw")
            lapsed = inspections_under_lapsed_certificate(site).count()
            assert text.count("was made under a certificate") == lapsed

    with on_day(days[-1] + timedelta(days=400)):
        work.rename_people()
        work.withdraw_an_inspection()
        for day in days[:-1]:
            later = comparable(make_pack(manager, site, day))
            assert later.keys() == made[day].keys()
            for name, content in made[day].items():
                assert later[name] == content, f"{name} as of {day}"
    status, said = verify(files)
    assert status == 0, said


def test_a_past_pack_keeps_its_names_and_its_waiting_tanks(engineer, auditor, site, tank):
    day = timezone.localdate() + timedelta(days=1)
    with on_day(day):
        run_jobs()
        User.objects.filter(pk=engineer.pk).update(first_name="First", last_name="Name")
        engineer.refresh_from_db()
        notes.answer_note(engineer, notes.raise_note(auditor, site, "Dike", "Tested?"), "Yes.")
        tank.diameter_m = 31.0
        save_tank(engineer, tank)
        run_job(request_pack(auditor, site).pk)
        then = comparable(unzipped(site.evidence_packs.get().file.read()))
    with on_day(day + timedelta(days=1)):
        User.objects.filter(pk=engineer.pk).update(last_name="Other")
        assert comparable(make_pack(auditor, site, day)) == then
        assert "waiting to be assessed" not in comparable(make_pack(auditor, site))["report.pdf"]
    assert "First Name" in then["report.pdf"]
    assert "waiting to be assessed" in then["report.pdf"]
