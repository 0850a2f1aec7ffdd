import numpy as np
import pytest

from patterncraft.antenna.cone import ConeReflector
from patterncraft.antenna.cone.fitting.fit import fit_cone
from patterncraft.antenna.cone.fitting.least_squares import equally_good, find_minima
from patterncraft.antenna.cone.fitting.search_space import SearchSpace
from patterncraft.antenna.models import ParabolicElement
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.transforms import turned
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.units import to_db

TRUTH = {
    "frequency_mhz": 3500,
    "base_radius_mm": 36,
    "ground_radius_mm": 78,
    "feed_height_mm": 17,
    "vertical_ratio": 0.6,
}


def all_but(*names):
    return {name: value for name, value in TRUTH.items() if name not in names}


def prototype(height_mm, taper_deg, noise_db=0.3, reach_deg=180, **info):
    """A noisy cut of the true cone, at an arbitrary level."""
    azimuth_deg = np.arange(-reach_deg, reach_deg, 3.0)
    cone = ConeReflector(height_mm=height_mm, taper_deg=taper_deg, **TRUTH)
    noise = np.random.default_rng(height_mm).normal(-40, noise_db, azimuth_deg.size)
    cut = SampledPattern(azimuth_deg, to_db(cone.azimuth_gain(azimuth_deg)) + noise)
    return cut.with_info(**info), height_mm, taper_deg


def test_a_geometry_is_recovered_from_noisy_cuts_with_nothing_known():
    fractions = []
    fit = fit_cone([prototype(15, 10), prototype(55, 25)], progress=fractions.append)
    for name in ("frequency_mhz", "base_radius_mm", "ground_radius_mm"):
        assert fit.dimensions[name] == pytest.approx(TRUTH[name], rel=0.02)
    # A lower feed with a weaker vertical dipole gives all but the same cuts.
    (warning,) = fit.warnings
    assert "not unique" in warning
    assert "feed_height_mm" in warning
    assert all(low <= TRUTH[name] <= high for name, (low, high) in fit.ranges.items())
    assert fit.rms_db < 0.3
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)

    unseen, azimuth_deg = "height_mm=35,taper_deg=20", np.arange(0, 61)
    truth = ConeReflector(height_mm=35, taper_deg=20, **TRUTH).azimuth_gain(azimuth_deg)
    predicted = load_pattern(f"{fit.spec},{unseen}").azimuth_gain(azimuth_deg)
    assert abs(to_db(predicted / truth)).max() < 0.3


def test_a_partial_cut_and_its_stated_frequency_are_enough_and_the_fit_repeats():
    cuts = [prototype(20, 10, reach_deg=120, frequency_mhz=3500)]
    first, again = (fit_cone(cuts, all_but("frequency_mhz", "base_radius_mm")) for _ in range(2))
    assert first.dimensions == pytest.approx(TRUTH, rel=0.02)
    assert list(first.ranges) == ["base_radius_mm"]
    assert first.dimensions == again.dimensions
    assert first.warnings == ()


def test_with_everything_known_the_residual_is_the_noise():
    assert fit_cone([prototype(20, 10, noise_db=0)], TRUTH).rms_db < 1e-6
    noisy = fit_cone([prototype(20, 10, noise_db=0.5)], TRUTH)
    assert noisy.rms_db == pytest.approx(0.5, rel=0.2)


def test_a_fit_to_another_kind_of_antenna_is_called_poor():
    fit = fit_cone([(ParabolicElement(20), 20, 10)], all_but("vertical_ratio"))
    assert "The fit is poor" in fit.warnings[0]


def test_without_a_wall_neither_scale_nor_base_radius_is_determined():
    warnings = " ".join(fit_cone([prototype(0, 0)], {"vertical_ratio": 0.6}).warnings)
    assert "all lengths scale together" in warnings
    assert "as well with base_radius_mm from" in warnings


def test_a_range_that_shuts_out_the_truth_is_named():
    fit = fit_cone([prototype(20, 10)], TRUTH | {"base_radius_mm": (32, 35)})
    assert fit.dimensions["base_radius_mm"] == pytest.approx(35, abs=0.01)
    assert "edge of the range" in fit.warnings[-1]


def test_doubts_about_a_cut_are_passed_on():
    pattern, *wall = prototype(20, 10, frequency_mhz=3600, is_reconstruction=True)
    cut = (turned(pattern, 9.0), *wall)
    warnings = " ".join(fit_cone([cut], TRUTH).warnings)
    assert all(text in warnings for text in ("3600 MHz", "reconstruction", "aim=off"))


@pytest.mark.parametrize(
    ("known", "cause"),
    [
        ({"ground_radius": 70}, "Did you mean 'ground_radius_mm'"),
        ({"height_mm": 70}, "belongs to each prototype"),
        ({"feed_height_mm": (0, 4)}, "above 0"),
        ({"frequency_mhz": "high"}, "finite number"),
        ({"base_radius_mm": 90, "ground_radius_mm": 50}, "does not stand on its ground disc"),
        ({"frequency_mhz": 3.5e9}, "at most 10"),
        ({"frequency_mhz": 3.5}, "frequency in MHz"),
    ],
)
def test_unusable_dimensions_are_refused(known, cause):
    with pytest.raises(PatterncraftError, match=cause):
        fit_cone([prototype(20, 10)], known)


def test_unusable_cuts_are_refused():
    two_bands = [prototype(20, 10, frequency_mhz=mhz) for mhz in (3400, 3600)]
    for cuts, cause in (
        ([], "at least one"),
        ([("low.csv", 20, 10)], "load_pattern"),
        (two_bands, "different frequencies"),
        ([prototype(20, 10, reach_deg=20)], "too little"),
    ):
        with pytest.raises(PatterncraftError, match=cause):
            fit_cone(cuts)


def test_the_wall_stands_on_the_disc_everywhere_in_the_search():
    for known in ({}, {"ground_radius_mm": 40}, {"base_radius_mm": 200, "frequency_mhz": 3500}):
        space = SearchSpace(known, 30)
        for point in np.random.default_rng(0).random((50, len(space.names))):
            dimensions = space.dimensions(point)
            assert dimensions["base_radius_mm"] <= dimensions["ground_radius_mm"]


def test_the_search_finds_both_of_two_equal_minima_among_many():
    def residuals(point):
        x, y = (point[0] - 0.2) * (point[0] - 0.7), point[1] - 0.4
        return np.array([10 * x, 3 * y, np.sin(25 * y)])

    minima = find_minima(residuals, residuals, 2, effort=1, seed=0, progress=lambda _: None)
    points = np.array(equally_good(residuals, minima, 0.01))
    assert set(map(tuple, points.round(1))) == {(0.2, 0.4), (0.7, 0.4)}
