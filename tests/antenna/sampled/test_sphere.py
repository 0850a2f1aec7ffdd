import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial.transform import Rotation

from patterncraft.antenna.sampled.sphere import SpherePattern, angles_deg, unit_vectors
from patterncraft.errors import PatterncraftError
from patterncraft.units import to_db, wrap_deg

AZIMUTHS = np.arange(0.0, 360.0, 2.0)
ELEVATIONS = np.arange(-90.0, 91.0, 2.0)


def beam_db(azimuth_deg, elevation_deg, tilt_deg=0.0):
    return -12 * (wrap_deg(azimuth_deg) / 65) ** 2 - np.minimum(
        12 * ((elevation_deg + tilt_deg) / 10) ** 2, 40
    )


def test_uneven_shuffled_grid_interpolates_like_scipy():
    rng = np.random.default_rng(0)
    azimuths = np.arange(-180.0, 180.0, 10.0) + np.r_[0, rng.uniform(0, 6, 35)]
    elevations = np.r_[-90, np.arange(-80.0, 81.0, 10.0) + rng.uniform(-4, 4, 17), 90]
    levels = rng.uniform(-40, 10, (19, 36))
    rows, columns = rng.permutation(19), rng.permutation(36)
    sphere = SpherePattern(azimuths[columns] + 720, elevations[rows], levels[rows][:, columns])
    peer = RegularGridInterpolator((elevations, np.r_[azimuths, 180]), np.c_[levels, levels[:, 0]])
    azimuth, elevation = rng.uniform(-180, 180, 2000), rng.uniform(-90, 90, 2000)
    assert to_db(sphere.gain(azimuth, elevation)) == pytest.approx(
        peer((elevation, azimuth)), abs=1e-4
    )


def test_a_turned_grid_returns_its_own_samples():
    levels = np.random.default_rng(1).uniform(-30, 0, (ELEVATIONS.size, AZIMUTHS.size))
    turn = Rotation.from_euler("zyx", [20, -35, 70], degrees=True)
    sphere = SpherePattern(AZIMUTHS, ELEVATIONS, levels, axes=turn.as_matrix())
    seen = angles_deg(turn.apply(unit_vectors(AZIMUTHS, ELEVATIONS[1:-1, None]).reshape(-1, 3)))
    assert to_db(sphere.gain(*seen)) == pytest.approx(levels[1:-1].ravel(), abs=1e-9)


def test_gain_broadcasts_and_passes_over_the_pole():
    sphere = SpherePattern(AZIMUTHS, ELEVATIONS, beam_db(AZIMUTHS, ELEVATIONS[:, None]))
    assert sphere.gain(np.zeros((3, 1)), np.zeros(4)).shape == (3, 4)
    assert sphere.gain(0).shape == ()
    assert sphere.gain(10, 170) == pytest.approx(sphere.gain(190, 10))
    assert np.isnan(sphere.gain(np.nan))


def test_a_window_is_known_up_to_its_edges_and_no_further():
    sphere = SpherePattern(np.arange(-60, 61, 5), np.arange(-20, 21, 5), np.zeros((9, 25)))
    assert (sphere.gain([-60, 60, 0, 0], [0, 20, -20, 0]) == 1).all()
    assert np.isnan(sphere.gain([-60.1, 60.1, 180, 0, 0], [0, 0, 0, 20.1, -90])).all()


def test_a_cell_centred_grid_closes_over_its_poles():
    sphere = SpherePattern(AZIMUTHS, np.arange(-89, 90, 2), np.full((90, 180), 10.0))
    assert sphere.gain([0, 77], [90, -89.5]) == pytest.approx(10)


def test_the_seam_averages_in_power():
    levels = np.zeros((2, 37))
    levels[:, -1] = to_db(3)
    assert SpherePattern(np.arange(0, 361, 10), [0, 10], levels).gain(0) == pytest.approx(2)


@pytest.mark.parametrize("tilt_deg", [0.0, 6.0, -10.0])
def test_the_azimuth_cut_passes_through_a_tilted_peak(tilt_deg):
    sphere = SpherePattern(AZIMUTHS, ELEVATIONS, beam_db(AZIMUTHS, ELEVATIONS[:, None], tilt_deg))
    assert sphere.cut_elevation_deg == -tilt_deg
    assert to_db(sphere.azimuth_gain(AZIMUTHS)) == pytest.approx(beam_db(AZIMUTHS, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "axes", "message"),
    [
        (([0, 10, 20], [0, 10], np.zeros((3, 2))), None, "2 by 3"),
        (([0, 10], [0, 100], np.zeros((2, 2))), None, "within"),
        (([0, 10], [0], np.zeros((1, 2))), None, "SampledPattern"),
        (([0, 10], [0, 10], np.full((2, 2), np.inf)), None, "below 300"),
        ((["a", 10], [0, 10], np.zeros((2, 2))), None, "must be numbers"),
        (([0, 10], [0, 10], np.zeros((2, 2))), np.diag([1, -1, 1]), "boresight, left and up"),
    ],
)
def test_bad_grids_are_refused(arguments, axes, message):
    with pytest.raises(PatterncraftError, match=message):
        SpherePattern(*arguments, axes=axes)
