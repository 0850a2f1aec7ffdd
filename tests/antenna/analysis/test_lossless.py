import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from patterncraft.antenna.analysis.lossless import mean_gain, sphere_mean_gain
from patterncraft.antenna.models import FunctionPattern, IdealSector, ParabolicElement
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.transforms import tilted, turned


@given(st.floats(1, 360), st.floats(0, 1), st.floats(-180, 180))
def test_a_sharp_edge_is_integrated_wherever_it_lies(width_deg, back_gain, turn_deg):
    sector = turned(IdealSector(width_deg, back_gain=back_gain), turn_deg)
    assert mean_gain(sector) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(("count", "tolerance"), [(36, 1e-6), (360, 1e-4)])
def test_the_mean_is_that_of_the_levels_interpolated_in_db(count, tolerance):
    random = np.random.default_rng(count)
    angle_deg = (np.arange(count) + random.uniform(0, 0.5, count)) * 360 / count
    gain = 10 ** (random.uniform(-3, 0, count) / 10)
    following = np.roll(gain, -1)
    steps_deg = np.diff(angle_deg, append=angle_deg[0] + 360)
    exact = np.sum(steps_deg * (following - gain) / np.log(following / gain)) / 360
    pattern = SampledPattern(angle_deg, 10 * np.log10(gain))
    assert mean_gain(pattern) == pytest.approx(exact, rel=tolerance)


@pytest.mark.parametrize("pointing_deg", [0, 0.37, 33.5, 179.8])
def test_a_pencil_beam_has_the_mean_of_a_gaussian(pointing_deg):
    rate = 1.2 * math.log(10)  # 1 degree wide
    beam = FunctionPattern(lambda az, el: np.exp(-rate * (az**2 + el**2)))
    beam = turned(tilted(beam, pointing_deg / 10), pointing_deg)
    assert mean_gain(beam) == pytest.approx(math.sqrt(math.pi / rate) / 360, rel=1e-6)
    assert sphere_mean_gain(beam) == pytest.approx(math.radians(1) ** 2 / (4 * rate), rel=1e-4)


def test_a_short_dipole_is_lossless_over_the_sphere():
    dipole = FunctionPattern(lambda az, el: 1.5 * np.cos(np.radians(el)) ** 2)
    assert sphere_mean_gain(dipole) == pytest.approx(1, abs=1e-8)


def test_a_long_column_agrees_with_a_dense_sum():
    column = ParabolicElement(elements=64, spacing_wavelengths=0.9, electrical_tilt_deg=5)
    elevation_deg = np.degrees(np.arcsin((np.arange(8000) + 0.5) / 4000 - 1))
    dense = column.gain(np.arange(1, 180, 2), elevation_deg[:, None]).mean()
    assert sphere_mean_gain(column) == pytest.approx(dense, rel=5e-3)


def test_a_hole_has_no_mean():
    half = SampledPattern(np.arange(-90, 91), np.zeros(181))
    assert math.isnan(mean_gain(half))
    assert math.isnan(sphere_mean_gain(half))
