from datetime import date

import numpy as np
import pytest
from scipy import stats

from apps.analysis.engine.assess.forecast.statistics import FloorStatistics, floor_statistics
from apps.analysis.engine.assess.inputs import (
    FloorZone,
    Loss,
    PlateLoss,
    Product,
    RenewedPlate,
    TankFacts,
    TankInputs,
    ZoneSurvey,
)

BUILT = date(1980, 1, 1)
MINIMUM = {"centre": 2.5, "annular": 4.0}


def survey(year, depths, **options):
    plates = {
        f"P{number}": PlateLoss(found=Loss(soil_mm=depth), left=Loss())
        for number, depth in enumerate(depths, 1)
    }
    return ZoneSurvey(inspected_on=date(year, 1, 1), grade="B", plates=plates, **options)


def linear(year, plates=60):
    """Evenly spaced quantiles of a Gumbel that grows as 0.06 and 0.015 mm a year."""
    chances = (np.arange(plates) + 0.5) / plates
    return (stats.gumbel_r.ppf(chances, 0.06, 0.015) * (year - 1980)).tolist()


def zone(*surveys, kind="centre", **options):
    return FloorZone(
        kind=kind, in_service_on=BUILT, surveys=surveys, **{"nominal_mm": 8, **options}
    )


def run(*zones, minimum=MINIMUM):
    inputs = TankInputs(tank=TankFacts(built_on=BUILT), product=Product(name="x"), zones=zones)
    result = floor_statistics(inputs, minimum)
    assert FloorStatistics.model_validate_json(result.model_dump_json()) == result
    return result


def test_losses_as_found_give_fits_plots_and_a_life():
    surveys = survey(1995, linear(1995)), survey(2010, linear(2010))
    result = run(zone(*surveys, plate_count=100), zone(*surveys, kind="annular", plate_count=60))
    centre = result.zones[0]
    first, latest = (each.extremes for each in centre.surveys)
    assert centre.critical_depth_mm == 5.5
    assert (latest.scanned, latest.blocks, latest.plot.names[-1]) == (60, 100, "P60")
    assert latest.fits.gumbel.location == pytest.approx(0.06 * 30, rel=0.01)
    assert [name for name, fit in latest.fits if fit.intervals] == [latest.best]
    assert first.best_fit.intervals is None
    # By hand: the ring's 90 % depth reaches 4 mm at 4 / (0.06 + 2.25 x 0.015) = 42.7 years.
    assert result.critical_zone == "annular"
    assert result.zones[1].life_ends_on.year in (2022, 2023)
    assert not result.warnings


@pytest.mark.parametrize(("clean", "scanned"), [(True, 80), (False, 30)])
def test_unlisted_plates_count_only_if_they_were_scanned(clean, scanned):
    found = survey(2010, linear(2010)[30:], threshold_mm=1.9, unlisted_plates_clean=clean)
    extremes = run(zone(found, plate_count=80)).zones[0].surveys[0].extremes
    assert (extremes.scanned, extremes.censored, extremes.blocks) == (scanned, scanned - 30, 80)


def test_a_renewed_plate_counts_in_the_outage_that_replaced_it_and_not_after():
    renewed = (RenewedPlate(plate="P60", renewed_on=date(1995, 1, 1), nominal_mm=8),)
    surveys = survey(1995, linear(1995)), survey(2010, linear(2010))
    result = run(zone(*surveys, plate_count=60, renewed=renewed))
    before, after = (each.extremes for each in result.zones[0].surveys)
    assert "P60" in before.plot.names and "P60" not in after.plot.names
    assert after.blocks == 59
    assert [notice.code for notice in result.warnings] == ["renewed_plates_left_out"]


@pytest.mark.parametrize(
    "sparse",
    [
        survey(2010, [], least_thickness_mm=6),
        survey(2010, [], unlisted_plates_clean=True),
        survey(2010, [None] * 9, threshold_mm=0),
        survey(2010, [1.0, 1e308]),
        survey(2010, [0.0] * 9),
    ],
)
def test_sparse_data_says_why_figures_are_missing(sparse):
    result = run(zone(sparse, plate_count=20))
    assert result.zones[0].surveys[0].missing and result.zones[0].life_missing
    assert result.life is None and result.critical_zone is None


def test_a_survey_at_commissioning_is_fitted_but_gives_no_life():
    centre = run(zone(survey(1980, linear(1990)))).zones[0]
    assert centre.surveys[0].extremes.best and centre.life_missing


@pytest.mark.parametrize(
    ("nominal", "minimum"), [(None, MINIMUM), (8, {"centre": 2.5}), (4, MINIMUM)]
)
def test_a_zone_without_a_critical_depth_is_skipped_aloud(nominal, minimum):
    found = survey(2010, linear(2010))
    result = run(zone(found), zone(found, kind="annular", nominal_mm=nominal), minimum=minimum)
    assert [each.kind for each in result.zones] == ["centre"]
    assert list(result.skipped) == ["annular"]
    assert "zones_not_compared" in {notice.code for notice in result.warnings}
