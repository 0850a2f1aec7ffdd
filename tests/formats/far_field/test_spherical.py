import itertools

import numpy as np
import pytest

from benchmarks.exports import X, Y, Z, mounted_db, panel_db
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.far_field.spherical import spherical_pattern
from patterncraft.formats.options import AXES, ReadOptions
from patterncraft.units import to_db

VECTORS = dict(zip(AXES, (X, -X, Y, -Y, Z, -Z), strict=True))
AZIMUTHS, ELEVATIONS = np.arange(-180.0, 180.0, 12.0), np.arange(-84.0, 85.0, 6.0)[:, None]
THETAS, PHIS = np.arange(0.0, 181.0, 2.0), np.arange(0.0, 361.0, 2.0)
CIRCLE = np.arange(-180.0, 181.0, 2.0)


def sampled(thetas, phis, ahead=X, up=Z, /, **options):
    theta, phi = np.meshgrid(thetas, phis)
    return spherical_pattern(theta, phi, mounted_db(theta, phi, ahead, up), ReadOptions(**options))


def assert_is_panel(pattern, within_db=0.1):
    error_db = to_db(pattern.gain(AZIMUTHS, ELEVATIONS)) - panel_db(AZIMUTHS, ELEVATIONS)
    assert np.abs(error_db).max() < within_db


@pytest.mark.parametrize(
    ("ahead", "up"), [pair for pair in itertools.product(AXES, AXES) if pair[0][1] != pair[1][1]]
)
def test_every_mounting_comes_back_unmirrored(ahead, up):
    assert_is_panel(sampled(THETAS, PHIS, VECTORS[ahead], VECTORS[up], boresight=ahead, up=up))


@pytest.mark.parametrize(
    ("ahead", "up"),
    [("+x", "+z"), ("-x", "+z"), ("+y", "+z"), ("-y", "+z"), ("+z", "+y"), ("-z", "+y")],
)
def test_usual_mountings_are_found_and_keep_their_tilt(ahead, up):
    pattern = sampled(THETAS, PHIS, VECTORS[ahead], VECTORS[up])
    assert_is_panel(pattern)
    assert pattern.cut_elevation_deg == pytest.approx(-6.0)
    assert f"Boresight is {ahead} and up is {up}" in pattern.info.assumptions[0]
    assert not pattern.info.warnings


@pytest.mark.parametrize(
    ("thetas", "phis"),
    [
        (CIRCLE, np.arange(0, 180, 2)),
        (CIRCLE[:-1], np.arange(-90, 91, 2)),
        (-THETAS, PHIS),
        (PHIS, THETAS),
        (CIRCLE[::-1], PHIS + 1e-13),
        (np.arange(-179.0, 180.0, 1.7), np.arange(0, 180, 2)),
    ],
)
def test_any_range_of_angles_is_the_same_sphere(thetas, phis):
    assert_is_panel(sampled(thetas, phis))


def test_a_panel_on_its_side_is_doubted_and_plane_rights_it():
    assert "narrower in azimuth" in " ".join(sampled(THETAS, PHIS, Z, -X).info.warnings)
    righted = sampled(THETAS, PHIS, Z, -X, plane="90")
    assert_is_panel(righted)
    assert righted.cut_elevation_deg == 0


def test_a_beam_between_the_axes_is_aimed():
    pattern = sampled(THETAS, PHIS, (X + Y) / np.sqrt(2))
    assert to_db(pattern.azimuth_gain(0)) > 9.8


def test_an_upright_dipole_is_an_omni():
    level_db = to_db(1.5 * np.sin(np.radians(THETAS)) ** 2)
    pattern = spherical_pattern(THETAS, PHIS[:, None], level_db, ReadOptions())
    assert pattern.azimuth_gain(AZIMUTHS) == pytest.approx(1.5)
    assert pattern.gain(0, 90) == 0


@pytest.mark.parametrize("phis", [[0, 90], [0, 45, 90], [0, 45, 90, 135]])
def test_far_apart_planes_stay_cuts(phis):
    pattern = sampled(CIRCLE, phis, Z, Y)
    assert isinstance(pattern, SampledPattern)
    assert pattern.azimuth_cut(AZIMUTHS) == pytest.approx(panel_db(AZIMUTHS, 0))
    assert pattern.elevation_cut(ELEVATIONS) == pytest.approx(panel_db(0, ELEVATIONS))


def test_a_ring_and_a_plane_are_azimuth_and_elevation():
    theta, phi = np.r_[np.full(PHIS.size, 96), CIRCLE], np.r_[PHIS, np.full(CIRCLE.size, 90)]
    pattern = spherical_pattern(theta, phi, mounted_db(theta, phi, Y), ReadOptions())
    assert pattern.azimuth_cut(AZIMUTHS) == pytest.approx(panel_db(AZIMUTHS, -6))
    assert pattern.elevation_cut(ELEVATIONS) == pytest.approx(panel_db(0, ELEVATIONS))


def test_a_vertical_cut_alone_is_doubted():
    assert "may be a vertical one" in sampled(CIRCLE, [0]).info.warnings[0]


def test_half_cuts_and_hemispheres_stay_partial():
    half = sampled(THETAS, [0, 90], Z, Y)
    assert np.isnan(half.azimuth_gain([30, -30])).tolist() == [False, True]
    assert "not mirrored" in half.info.warnings[0]
    front = sampled(THETAS[:46], PHIS, Z, Y)
    assert np.isnan(front.azimuth_gain([90, -90, 91, 180])).tolist() == [False, False, True, True]


def test_fill_values_mean_no_field():
    level_db = np.where(THETAS > 90, -999.99, -THETAS / 5)
    pattern = spherical_pattern(THETAS, PHIS[:, None], level_db, ReadOptions())
    assert pattern.azimuth_gain([0, 135, 180]).tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    ("thetas", "phis", "options", "message"),
    [
        ([0], PHIS, {}, "sweeps neither"),
        (CIRCLE, [0, 90], {"plane": "45"}, "cuts at phi = 0, 90"),
        (CIRCLE, [0, 90], {"up": "+z"}, "cuts at phi = 0, 90"),
        (CIRCLE, [0], {"plane": "e"}, "names no plane"),
        (CIRCLE, [0], {"boresight": "+z", "up": "-z"}, "right angles"),
        (CIRCLE, [0], {"plane": "0", "up": "+x"}, "right angles"),
    ],
)
def test_impossible_requests_are_refused(thetas, phis, options, message):
    with pytest.raises(PatterncraftError, match=message):
        sampled(thetas, phis, Z, Y, **options)
