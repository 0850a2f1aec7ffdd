"""The figures of a datasheet, on patterns whose values are known in closed form."""

from dataclasses import astuple

import numpy as np
import pytest
from scipy.stats import norm

import patterncraft as pc
from patterncraft.antenna.analysis.basta import basta_statistics
from patterncraft.antenna.analysis.difference import pattern_difference
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.antenna.analysis.off_cut import off_cut_beam
from patterncraft.antenna.elevation import stacked
from patterncraft.antenna.transforms import scaled, tilted, turned

CIRCLE_DEG = np.arange(-180.0, 180.0)


def vertical(*points):
    angle_deg, level_db = np.transpose(points)
    cut_db = np.interp(CIRCLE_DEG, angle_deg, level_db)
    across_db = -np.minimum(12 * (CIRCLE_DEG / 65) ** 2, 30)
    return pc.SampledPattern(
        CIRCLE_DEG, across_db, elevation_deg=CIRCLE_DEG, elevation_gain_db=cut_db
    )


def lobe_figures(pattern):
    found = measure(pattern, sphere=False)
    upper = found.first_upper_side_lobe_suppression_db, found.upper_side_lobe_suppression_db
    return (*upper, found.null_fill_db)


def test_a_long_uniform_column_has_the_sinc_side_lobe_and_an_unfilled_null():
    assert lobe_figures(stacked(pc.Isotropic(), 32, 0.5, 6.3)) == pytest.approx(
        (13.26, 13.26, 60), abs=0.04
    )


def test_a_chebyshev_column_has_its_design_level():
    ratio = np.cosh(np.arccosh(10 ** (22 / 20)) / 9)

    def gain(azimuth_deg, elevation_deg):
        phase = 0.6 * np.pi * (np.sin(np.radians(elevation_deg)) + 0.07)
        return np.polynomial.Chebyshev.basis(9)(ratio * np.cos(phase)) ** 2

    assert lobe_figures(pc.FunctionPattern(gain))[:2] == pytest.approx((22, 22), abs=0.01)


def test_two_unequal_elements_fill_their_null_to_the_difference_over_the_sum():
    def gain(azimuth_deg, elevation_deg):
        phase = 1.6 * np.pi * (np.sin(np.radians(elevation_deg)) + 0.03)
        return abs(1 + 0.8 * np.exp(1j * phase)) ** 2

    assert lobe_figures(pc.FunctionPattern(gain))[2] == pytest.approx(20 * np.log10(1.8 / 0.2))


LOWER = [(-40, -30), (-26, -8), (-16, -14), (-6, 0)]


@pytest.mark.parametrize(
    ("upper", "expected"),
    [
        ([(1, -35), (4, -19), (8, -35), (11, -15), (15, -35), (22, -9), (30, -35)], (19, 15, 14)),
        ([(1, -35), (4, -19), (8, -35), (20, -11), (30, -35)], (19, 19, 14)),
        ([(4, -36), (19, -6), (30, -35)], (6, 16, 14)),  # the lobe's flank, 20 above the beam
        ([(18, -35), (30, -12), (40, -35)], (12, None, 14)),
        ([(18, -35)], (None, None, 14)),
        ([(-4, -1.5), (-2, -0.2), (1, -35), (4, -19), (8, -35)], (19, 19, 14)),
    ],
)
def test_upper_lobes_and_the_lower_null_are_read_from_the_beam(upper, expected):
    pattern = vertical(*LOWER, *upper)
    assert lobe_figures(pattern) == pytest.approx(expected, abs=1e-6)


def test_up_is_up_for_a_beam_that_points_backward():
    points = [*LOWER, (1, -35), (4, -19), (8, -35)]
    angle_deg, level_db = np.transpose(points)
    cut_db = np.interp(CIRCLE_DEG, angle_deg, level_db)
    pattern = pc.SampledPattern(
        CIRCLE_DEG,
        abs(CIRCLE_DEG) / 6 - 30,
        elevation_deg=180 - CIRCLE_DEG,
        elevation_gain_db=cut_db,
    )
    assert lobe_figures(pattern) == pytest.approx((19, 19, 14), abs=1e-6)


@pytest.mark.parametrize("spec", ["3gpp", "omni", "arp-3", "arp-3:elevation_beamwidth_deg=8"])
def test_a_pattern_without_lobes_or_polarisations_has_no_such_figures(spec):
    found = pc.inspect_pattern(pc.load_pattern(spec), sphere=False)
    keys = [key for key in found if any(word in key for word in ("upper_", "null_", "cross_polar"))]
    assert [found[key] for key in keys] == [None] * 5


@pytest.mark.parametrize("has_co_polar", [True, False])
def test_cross_polar_ratios_follow_the_cotangent_of_the_polarisations_slant(has_co_polar):
    def part(wave):
        return pc.FunctionPattern(
            lambda az: np.exp(-(az**2) / 3e3) * wave(np.radians(8 + az / 10)) ** 2
        )

    total = part(np.ones_like).with_info(
        co_polar=part(np.cos) if has_co_polar else None, cross_polar=part(np.sin)
    )
    found = pc.inspect_pattern(tilted(scaled(turned(total, 10), 7), 5))
    ratios_db = found["cross_polar_ratio_db"], found["least_cross_polar_ratio_db"]
    assert ratios_db == pytest.approx(-20 * np.log10(np.tan(np.radians([7, 13]))), abs=1e-4)


def test_cross_polar_data_with_a_hole_or_no_field_gives_no_ratio():
    def ratios_db(cross):
        found = measure(pc.Isotropic().with_info(co_polar=pc.Isotropic(), cross_polar=cross))
        return found.cross_polar_ratio_db, found.least_cross_polar_ratio_db

    assert ratios_db(pc.SampledPattern(np.arange(-30, 31), np.full(61, -20))) == pytest.approx(
        (20, None)
    )
    assert ratios_db(pc.FunctionPattern(np.zeros_like)) == (None, None)


def test_statistics_of_a_normal_spread_are_one_and_one_and_a_half_deviations():
    spread = norm.ppf((np.arange(4000) + 0.5) / 4000)
    rows = [
        {
            "beamwidth_deg": 65 + 2 * z,
            "front_to_back_db": 30 + 3 * z,
            "null_fill_db": 18 + z,
            "tilt_deg": z,
        }
        for z in spread
    ]
    found = basta_statistics([*rows, {"beamwidth_deg": None, "ripple_db": 1}])
    assert set(found) == {"beamwidth_deg", "front_to_back_db", "null_fill_db"}
    assert astuple(found["beamwidth_deg"])[:4] == pytest.approx(
        ("tolerance", 65, 3, 4000), abs=0.01
    )
    assert astuple(found["front_to_back_db"])[:3] == pytest.approx(
        ("lower_limit", 27, None), abs=0.02
    )
    assert astuple(found["null_fill_db"])[:3] == pytest.approx(("upper_limit", 19, None), abs=0.01)


def test_a_tolerance_is_about_the_mean_even_if_an_outlier_pulls_it_past_a_percentile():
    found = basta_statistics([{"squint_deg": x} for x in [0] * 99 + [50]])["squint_deg"]
    assert (found.value, found.tolerance, found.least, found.greatest) == (0.5, 0.5, 0, 50)


def test_the_difference_of_two_parabolas():
    measured = turned(pc.ParabolicElement(60, 20, peak_gain_dbi=9), 4)
    found = pattern_difference(measured, pc.ParabolicElement(60, 10, peak_gain_dbi=10.5))
    # In azimuth it is 12 (8 a - 16) / 60² for |a| < 30, and in elevation 0.09 e² for |e| < 5.
    assert np.interp([-20, 20], *found.azimuth[:2]) == pytest.approx([-176 / 300, 144 / 300])
    assert found.azimuth.beam_deg == pytest.approx((-30, 30))
    assert found.azimuth.rms_in_beam_db == pytest.approx(np.sqrt(64 * 300 + 256) / 300, rel=1e-4)
    assert found.elevation.rms_in_beam_db == pytest.approx(0.09 * 25 / np.sqrt(5), rel=1e-4)
    assert found.peak_gain_db == pytest.approx(-1.5)


def test_a_difference_has_only_what_both_patterns_know():
    front = pc.SampledPattern(np.arange(-20, 91), np.zeros(111))
    found = pattern_difference(front, pc.ParabolicElement())
    assert (found.elevation, found.peak_gain_db, found.azimuth.rms_in_beam_db) == (None,) * 3
    known_deg = found.azimuth.angle_deg[~np.isnan(found.azimuth.difference_db)]
    assert (known_deg.min(), known_deg.max()) == (-20, 90)


def beams(*lobes, width_deg=30):
    def gain(azimuth_deg, elevation_deg):
        loss_db = [db + 12 * ((elevation_deg - at) / width_deg) ** 2 for at, db in lobes]
        return 10 ** (-(np.min(loss_db, axis=0) + 12 * ((azimuth_deg - 15) / 80) ** 2) / 10)

    return pc.FunctionPattern(gain)


@pytest.mark.parametrize(
    ("pattern", "elevation_deg", "words"),
    [
        (beams((-37, 0), (32, 1)), -37, "split in elevation, with lobes at -37 and +32"),
        (beams((0, 0), (50, 2)), 0, "+0 and +50 degrees, and its azimuth cut passes through"),
        (beams((20, 0)), 20, "points at +20 degrees of elevation, and its azimuth cut is 5.3 dB"),
        (beams((-37, 0), (32, 5)), -37, "points at -37"),
    ],
)
def test_a_beam_that_its_cut_misses_draws_a_warning(pattern, elevation_deg, words):
    found = off_cut_beam(pattern)
    assert words in found.warning
    assert found.elevation_deg == elevation_deg


@pytest.mark.parametrize(
    "pattern",
    [
        beams((14, 0)),
        beams((-10, 0), (10, 0)),
        pc.Isotropic(),
        pc.IdealSector(),
        pc.ParabolicElement(elements=8, spacing_wavelengths=0.7, electrical_tilt_deg=14),
        vertical((-40, 0), (0, -20), (40, 0)),
    ],
)
def test_a_beam_on_its_cut_or_of_an_unknown_sphere_draws_none(pattern):
    assert off_cut_beam(pattern) is None
