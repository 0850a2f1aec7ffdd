import numpy as np
import pytest

from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.antenna.elevation import (
    add_electrical_tilt,
    stacked,
    with_elevation_beam,
    with_elevation_of,
)
from patterncraft.antenna.models import FunctionPattern, IdealSector, ParabolicElement
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.sampled.sphere import unit_vectors
from patterncraft.antenna.transforms import filled, scaled, tilted, turned, with_peak_gain
from patterncraft.units import to_db

AZIMUTH_DEG = np.arange(-180.0, 180.0, 7.0)


def test_tilt_is_down_in_front_level_at_the_sides_and_up_behind():
    gauge = FunctionPattern(lambda az, el: 100 + el)
    assert tilted(gauge, 8).gain([0, 90, -90, 180], [-8, 0, 0, 8]) == pytest.approx(100)


def test_tilts_add_and_change_neither_power_nor_the_azimuth_cut():
    panel = ParabolicElement(elements=16, electrical_tilt_deg=4)
    lowered = tilted(tilted(panel, 5), 1)
    assert lowered.info.downtilt_deg == 6
    assert measure(lowered).tilt_deg == pytest.approx(10, abs=0.1)
    assert sphere_mean_gain(lowered) == pytest.approx(sphere_mean_gain(panel), rel=1e-4)
    assert np.array_equal(lowered.azimuth_gain(AZIMUTH_DEG), panel.azimuth_gain(AZIMUTH_DEG))


def test_a_turn_is_counter_clockwise_and_carries_the_info_on():
    pattern = turned(IdealSector(20, name="narrow"), 90)
    assert pattern.gain([90, -90]) == pytest.approx([18, 0])
    assert (pattern.name, pattern.info.turn_deg, pattern.info.is_reference) == ("narrow", 90, True)


def test_an_elevation_beam_keeps_the_cut_and_an_earlier_tilt():
    cut = SampledPattern(AZIMUTH_DEG, 15 - abs(AZIMUTH_DEG) / 6, level="gain")
    beam = with_elevation_beam(tilted(cut, 3), 10)
    assert beam.azimuth_gain(AZIMUTH_DEG) == pytest.approx(cut.gain(AZIMUTH_DEG))
    metrics = measure(beam)
    assert (metrics.elevation_beamwidth_deg, metrics.tilt_deg) == pytest.approx((10, 3), abs=0.01)
    assert beam.info.downtilt_deg == 3


def test_an_ideal_sector_stays_lossless_under_an_elevation_beam():
    assert sphere_mean_gain(with_elevation_beam(IdealSector(), 10)) == pytest.approx(1)


def test_a_peak_gain_is_that_of_the_whole_sphere():
    low = FunctionPattern(lambda az, el: 10 ** -(((az - 3.3) / 40) ** 2 + ((el + 20.4) / 9) ** 2))
    pattern = with_peak_gain(low, 17)
    assert to_db(pattern.gain(3.3, -20.4)) == pytest.approx(17, abs=1e-4)
    assert pattern.info.level == "gain"


@pytest.mark.parametrize("fill_db", [-25, 25])
def test_a_fill_is_below_the_peak_and_only_in_holes(fill_db):
    half = scaled(SampledPattern(np.arange(-90, 91), np.linspace(-40, 0, 181)), 10)
    assert to_db(filled(half, fill_db).gain([-90, 90, 180])) == pytest.approx([-30, 10, -15])


def polarised():
    """A lopsided beam whose cross-polar part has another shape."""
    co = FunctionPattern(lambda az, el: 10 ** -(((az - 9) / 70) ** 2 + ((el + 4) / 30) ** 2))
    cross = FunctionPattern(lambda az, el: 0.01 * (2 + np.sin(np.radians(az + 2 * el))))
    total = FunctionPattern(lambda az, el: co.gain(az, el) + cross.gain(az, el))
    return total.with_info(co_polar=co, cross_polar=cross)


@pytest.mark.parametrize(
    "change",
    [
        lambda pattern: tilted(tilted(turned(pattern, 20), 7), 2),
        lambda pattern: tilted(tilted(pattern, 7), -7),
        lambda pattern: with_peak_gain(filled(pattern, 30), 12),
        lambda pattern: with_elevation_beam(tilted(pattern, 3), 10),
        lambda pattern: add_electrical_tilt(with_elevation_of(pattern, ParabolicElement(9, 9)), 4),
        lambda pattern: add_electrical_tilt(scaled(stacked(tilted(pattern, 2), 6, 0.4, 3), 2), 5),
        lambda pattern: add_electrical_tilt(add_electrical_tilt(turned(pattern, 5), 5), 2),
    ],
)
def test_the_polarisations_still_add_up_to_the_total(change):
    pattern, directions = change(polarised()), (AZIMUTH_DEG[:, None], np.arange(-80, 90, 9))
    parts = pattern.info.co_polar, pattern.info.cross_polar
    assert sum(p.gain(*directions) for p in parts) == pytest.approx(pattern.gain(*directions))
    assert sum(p.azimuth_gain(AZIMUTH_DEG) for p in parts) == pytest.approx(
        pattern.azimuth_gain(AZIMUTH_DEG)
    )


class SlantDipole(RadiationPattern):
    """A short dipole along (1, 2, 2) / 3, a little ahead of the origin."""

    def _field(self, directions):
        axis = np.array([1, 2, 2]) / 3
        across = axis - directions * (directions @ axis)[..., None]
        return np.sqrt(1.5) * across * np.exp(2j * directions[..., :1])

    def gain(self, azimuth_deg, elevation_deg=0.0):
        return (abs(self._field(unit_vectors(azimuth_deg, elevation_deg))) ** 2).sum(axis=-1)


def test_a_field_stays_transverse_and_keeps_to_the_gain():
    pattern = tilted(stacked(scaled(turned(SlantDipole(), 25), 3), 4, 1.3, 10), 8)
    angles = AZIMUTH_DEG[:, None], np.arange(-85, 90, 5)
    field = pattern._field(unit_vectors(*angles))
    assert (abs(field) ** 2).sum(axis=-1) == pytest.approx(pattern.gain(*angles))
    assert (field * unit_vectors(*angles)).sum(axis=-1) == pytest.approx(0, abs=1e-12)
    assert with_elevation_beam(pattern, 10)._field(unit_vectors(0, 0)) is None
