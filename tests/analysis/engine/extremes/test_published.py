"""Published fits, and scipy as an independent library."""

import numpy as np
import pytest
from scipy import stats

from apps.analysis.engine.extremes.distributions import Distribution
from apps.analysis.engine.extremes.method import analyse_extremes
from apps.analysis.engine.extremes.schema import ExtremesInput
from tests.reference import data_rows


def analyse(maxima, **options):
    return analyse_extremes(ExtremesInput(maxima_mm=tuple(maxima), bootstrap=0, **options))


def column(file, name):
    return np.array([float(row[name]) for row in data_rows(file)])


def joints(year):
    return column("ili4_joint_maxima.csv", f"max_depth_mm_y{year}")


def parameters(fit):
    return fit.location, fit.scale, fit.shape


def in_scipy(family, fit):
    if family in ("gumbel", "gev"):
        return stats.genextreme(-fit.shape, fit.location, fit.scale)
    return (stats.invweibull if family == "frechet" else stats.weibull_min)(fit.shape, 0, fit.scale)


@pytest.mark.parametrize("unit", [1, 1000, 0.001, 1e200, 1e-200])
def test_port_pirie_in_any_unit(unit):
    # Coles (2001), as the R package ismev prints it.
    result = analyse(column("portpirie.csv", "sea_level_m") * unit)
    gev, gumbel = result.fits.gev, result.fits.gumbel
    assert (gev.location / unit, gev.scale / unit, gev.shape) == pytest.approx(
        (3.874747, 0.198041, -0.050088), abs=5e-5
    )
    assert gev.log_likelihood + 65 * np.log(unit) == pytest.approx(4.339058, abs=1e-5)
    assert (gumbel.location / unit, gumbel.scale / unit) == pytest.approx((3.869, 0.195), abs=5e-4)
    assert (result.best, result.censored, result.resolution_mm) == ("gumbel", 0, None)


def test_oxford():
    # The user's guide of the R package evd.
    result = analyse(column("oxford.csv", "max_temp_f"))
    assert parameters(result.fits.gev) == pytest.approx((83.839, 4.260, -0.287), abs=1e-3)
    assert -2 * result.fits.gev.log_likelihood == pytest.approx(457.8, abs=0.05)
    assert result.best == "gev"


@pytest.mark.parametrize(
    ("year", "gev"), [(1, (0.45609, 0.40021, 0.1724)), (3, (0.59267, 0.47399, 0.0849))]
)
def test_corrosion_runs_with_few_ties_use_the_density(year, gev):
    # scipy.stats.genextreme.fit.
    result = analyse(joints(year))
    assert parameters(result.fits.gev) == pytest.approx(gev, abs=1e-4)
    assert "ties_at_lowest" in {notice.code for notice in result.warnings}
    assert result.best


@pytest.mark.parametrize("options", [{}, {"threshold_mm": 0.105, "resolution_mm": 0.07}])
@pytest.mark.parametrize("year", [5, 7])
def test_corrosion_runs_with_piled_ties_are_censored(year, options):
    depths = joints(year)
    seen = depths[depths > 0.105]
    data = stats.CensoredData(
        left=np.full(len(depths) - len(seen), 0.105),
        interval=np.column_stack([np.maximum(seen - 0.035, 0.105), seen + 0.035]),
    )
    c, location, scale = stats.genextreme.fit(data, -0.2, loc=0.2, scale=0.3)
    result = analyse(depths, **options)
    assert parameters(result.fits.gev) == pytest.approx((location, scale, -c), abs=1e-3)
    assert ("ties_censored" in {notice.code for notice in result.warnings}) == (not options)
    assert result.best


@pytest.mark.parametrize("threshold", [None, 1.85])
@pytest.mark.parametrize("resolution", [None, 0.1])
def test_every_family_reports_the_likelihood_of_the_same_data(threshold, resolution):
    depths = np.random.default_rng(3).gumbel(2, 0.4, 80).round(1)
    result = analyse(
        depths, threshold_mm=threshold, resolution_mm=resolution, critical_depth_mm=4, blocks=200
    )
    seen = depths[depths >= (threshold or 0)]
    for family, fit in result.fits:
        peer = in_scipy(family, fit)
        each = peer.sf(seen - 0.05) - peer.sf(seen + 0.05) if resolution else peer.pdf(seen)
        hidden = (80 - len(seen)) * peer.logcdf(threshold) if threshold else 0
        assert fit.log_likelihood == pytest.approx(np.log(each).sum() + hidden)
        assert fit.p_block == pytest.approx(peer.sf(4), rel=1e-6, abs=0)
        assert fit.p_any_block == pytest.approx(1 - peer.cdf(4) ** 200)
        assert fit.p_deepest_seen == pytest.approx(1 - peer.cdf(depths.max()) ** 80)
        chances = np.exp(-np.exp(-np.array(result.plot.curve_variates)))
        assert result.plot.curves_mm[family] == pytest.approx(peer.ppf(chances), rel=1e-6)


@pytest.mark.parametrize("shape", [-0.4, -0.1, 0.0, 0.3, 0.8])
def test_no_fit_is_less_likely_than_scipys(shape):
    depths = stats.genextreme.rvs(-shape, 5, 0.5, size=60, random_state=7)
    fits = analyse(depths).fits
    for fit, family, found in (
        (fits.gumbel, stats.gumbel_r, stats.gumbel_r.fit(depths)),
        (fits.frechet, stats.invweibull, stats.invweibull.fit(depths, floc=0)),
        (fits.weibull, stats.weibull_min, stats.weibull_min.fit(depths, floc=0)),
        (fits.gev, stats.genextreme, stats.genextreme.fit(depths, -shape, loc=5, scale=0.5)),
    ):
        assert fit.log_likelihood >= family.logpdf(depths, *found).sum() - 1e-8


@pytest.mark.parametrize(
    ("printed", "chance"),
    [
        (("gumbel", 2.068, 0.196), 2.486e-8),
        (("gumbel", 2.309, 0.158), 1.694e-9),
        (("gev", 2.060, 0.192, 0.068), 8.154e-6),
        (("gev", 2.301, 0.155, 0.077), 4.308e-6),
    ],
)
def test_naphtha_floor_tails(printed, chance):
    # By hand, from the parameters in Table 1 of the naphtha-tank paper.
    assert Distribution(*printed).exceedance(5.5) == pytest.approx(chance, rel=5e-4)


def test_naphtha_floors_own_gumbel_all_but_rules_out_its_deepest_pit():
    # By hand: 53 exp(-(4.1 - 2.309) / 0.158).
    assert Distribution("gumbel", 2.309, 0.158).exceedance(4.1, 53) == pytest.approx(6.3e-4, 0.01)
