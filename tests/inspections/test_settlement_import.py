"""From a surveyor's file to the stored stations, and on to the assessment."""

import math
from datetime import date

import pytest
from django.core.files.base import ContentFile

from apps.analysis.services.gather.settlement import settlement_history
from apps.inspections.models import Inspection
from apps.inspections.readers import ReadOptions
from apps.inspections.services.uploads import queue_import, start_upload
from apps.jobs.runner import run_job

DAY = date(2020, 6, 1)


@pytest.fixture
def imported(engineer, site, tank):
    """Imports stations that lie at these shares of the tank's circumference."""

    def imported(shares):
        round_m = math.pi * tank.diameter_m
        rows = (f"{n},{share * round_m:.2f},{n}\n" for n, share in enumerate(shares, 1))
        file = ContentFile(
            f"Station,Distance (m),Elevation (mm)\n{''.join(rows)}".encode(), "f.csv"
        )
        upload = start_upload(engineer, site, "settlement", file, tank)
        inspection = Inspection(kind="external_visual", inspected_on=DAY)
        run_job(queue_import(engineer, upload, inspection).pk)
        return Inspection.objects.get()

    return imported


def codes(inspection):
    return {warning["code"] for warning in inspection.import_warnings}


def test_uneven_distances_become_angles_on_the_tank(imported, tank):
    inspection = imported([0.1, 0.2, 0.3, 0.6, 0.7])
    angles_deg = settlement_history(tank, tank.built_on)["settlement"].angles_deg
    assert angles_deg == pytest.approx([0, 36, 72, 180, 216], abs=0.05)
    assert "uneven_stations" in codes(inspection)
    assert not ReadOptions.stored(inspection.read_options).first_rules


def test_a_station_a_whole_turn_on_closes_the_circle(imported):
    inspection = imported([n / 8 for n in range(9)])
    assert (len(inspection.settlement.elevations_mm), inspection.settlement.angles_deg) == (8, [])
    assert "closing_station" in codes(inspection)


def test_even_steps_that_stop_short_leave_a_gap(imported):
    inspection = imported([n / 10 for n in range(6)])
    assert inspection.settlement.angles_deg[-1] == pytest.approx(180, abs=0.05)
    assert "last_gap" in codes(inspection)


def test_distances_of_a_larger_tank_are_scaled_with_a_warning(imported):
    inspection = imported([n / 4 for n in range(8)])
    assert (inspection.settlement.angles_deg, codes(inspection)) == ([], {"circumference_differs"})
