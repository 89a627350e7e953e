from datetime import timedelta

from django.core.files.base import ContentFile

from apps.planning.models import Opening, OutageTest
from apps.planning.services.hand_back import records, signing
from apps.planning.services.hand_back.gate import Gate
from apps.tanks.models import TankRepair
from apps.tanks.repair_effects import record_tank_repair
from tests.approving import certificate_of
from tests.builders import run_jobs
from tests.planning.builders import TODAY


def ago(days):
    return TODAY - timedelta(days)


def gate_of(opening):
    run_jobs()
    return Gate(Opening.objects.get(pk=opening.pk))


def open_texts(opening):
    return " ".join(f"{point.topic}: {point.text}" for point in gate_of(opening).open_points)


def repair(actor, tank, kind, day=TODAY, **facts):
    return record_tank_repair(actor, TankRepair(tank=tank, kind=kind, repaired_on=day, **facts))


def examine(actor, opening, method, *repairs, result="passed", day=TODAY, **facts):
    covers = [f"tank-repair:{one.pk}" for one in repairs]
    test = OutageTest(opening=opening, method=method, result=result, tested_on=day, **facts)
    test.examiner, test.covers = "Test examiner", test.covers or covers
    return records.save_test(actor, test)


def stand_in_documents(gate, sign_off):
    """Typesetting takes seconds, and has tests of its own."""
    kinds = ("final-report", "justification")
    return {kind: ContentFile(f"%PDF {kind}".encode(), f"{kind}.pdf") for kind in kinds}


def sign(engineer, manager, opening):
    run_jobs()
    signing.sign_as_inspector(engineer, opening, certificate_of(opening.tank.site))
    return signing.sign_as_manager(manager, opening, stand_in_documents)
