"""The dates of an operator's own register, on the day that it is imported."""

from datetime import date

from apps.analysis.engine.assess.tank import assess_dates
from apps.analysis.services.gather.tank import gather_inputs
from tests.analysis.engine.assess.builders import due
from tests.approving import on_day
from tests.reference import sample_path

IMPORTED_ON = date(2026, 12, 1)


def test_no_tank_is_late_or_unfit_by_its_own_readings(load, site):
    with on_day(IMPORTED_ON):
        load(sample_path("reports/legacy-register.xlsx").read_bytes())
    results = {tank.tag: assess_dates(gather_inputs(tank)) for tank in site.tanks.all()}
    assert len(results) == 30
    for tag, result in results.items():
        assert not result.unfit_reasons, tag
        assert all(each.measured_due_on > IMPORTED_ON for each in result.dues), tag
    # 7 mm in 1999 and 4.5 mm in June 2021: 1.96 mm last 17.6 years at 0.111 mm a year.
    assert due(results["RA-126"]).measured_due_on.year == 2039
