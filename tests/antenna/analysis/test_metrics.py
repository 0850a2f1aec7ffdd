import csv
import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from patterncraft.antenna.analysis.metrics import LABELS, PatternMetrics, beam_centre_deg, measure
from patterncraft.antenna.models import FunctionPattern, IdealSector, Isotropic, ParabolicElement
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.transforms import turned
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.units import wrap_deg


def polyline(*points):
    """A cut through these (azimuth, dB) points, sampled at them and every 5 degrees."""
    corners_deg, corners_db = zip(*points, strict=True)
    angle_deg = np.union1d(corners_deg, np.arange(-180, 180, 5))
    return SampledPattern(angle_deg, np.interp(angle_deg, corners_deg, corners_db, period=360))


def test_the_parabolic_element_has_its_closed_forms():
    metrics = measure(ParabolicElement(65, 10))
    assert (metrics.beamwidth_deg, metrics.elevation_beamwidth_deg) == pytest.approx((65, 10))
    assert metrics.front_to_back_db == pytest.approx(30)
    assert metrics.roll_off_left_db == pytest.approx(12 * (60 / 65) ** 2)
    assert metrics.side_lobe_db is None


@settings(max_examples=40)
@given(st.floats(5, 300), st.floats(-180, 180))
def test_width_and_direction_follow_a_beam_anywhere(width_deg, turn_deg):
    sector = turned(IdealSector(width_deg), turn_deg)
    metrics = measure(sector)
    assert metrics.beamwidth_deg == pytest.approx(width_deg, abs=1e-4)
    assert wrap_deg(metrics.squint_deg - turn_deg) == pytest.approx(0, abs=1e-4)
    assert wrap_deg(beam_centre_deg(sector) - turn_deg) == pytest.approx(0, abs=0.1)


def test_a_lopsided_cut_has_the_figures_read_from_its_corners():
    points = [(-150, -22), (-100, -40), (-60, -9), (-20, 0), (0, -1.5), (20, -0.5), (60, -8.5)]
    metrics = measure(polyline(*points, (80, -30), (100, -17), (130, -35), (160, -28), (180, -25)))
    low_deg, high_deg = -20 - 40 / 3, 32.5
    assert metrics.beamwidth_deg == pytest.approx(high_deg - low_deg)
    assert metrics.squint_deg == pytest.approx((high_deg + low_deg) / 2, abs=1e-6)
    assert metrics.peak_azimuth_deg == -20
    back_deg = 180 + (high_deg + low_deg) / 2
    assert metrics.front_to_back_db == pytest.approx(28 - 3 * (back_deg - 160) / 20)
    assert metrics.worst_front_to_back_db == pytest.approx(25 - (back_deg + 30 - 180) / 10)
    assert (metrics.roll_off_left_db, metrics.roll_off_right_db) == pytest.approx((8.5, 9))
    assert (metrics.ripple_db, metrics.side_lobe_db) == pytest.approx((1, -17))
    assert (metrics.peak_gain_dbi, metrics.directivity_dbi, metrics.tilt_deg) == (None,) * 3


def test_a_sample_at_exactly_3_db_ends_the_beam_even_if_the_level_rises_again():
    cut = polyline((-40, 5.1), (-30, 14.1), (0, 17.1), (20.03, 14.1), (30, 16), (180, -10))
    assert measure(turned(cut, 0.0123)).beamwidth_deg == pytest.approx(50.03, abs=1e-5)


def test_an_omni_has_ripple_and_no_beam():
    omni = FunctionPattern(lambda az: 10 ** (0.1 * np.cos(np.radians(az))))
    metrics = measure(omni)
    assert (metrics.beamwidth_deg, metrics.squint_deg, beam_centre_deg(omni)) == (None,) * 3
    assert metrics.ripple_db == pytest.approx(2)
    assert measure(Isotropic()).tilt_deg is None
    assert measure(Isotropic()).sector_power_ratio_percent == pytest.approx(200)


def test_a_half_wave_dipole_has_its_textbook_figures():
    def dipole(azimuth_deg, elevation_deg):
        elevation = np.radians(elevation_deg)
        return (np.cos(np.pi / 2 * np.sin(elevation)) / (np.cos(elevation) + 1e-9)) ** 2

    metrics = measure(FunctionPattern(dipole))
    assert metrics.directivity_dbi == pytest.approx(2.15, abs=0.005)
    assert metrics.elevation_beamwidth_deg == pytest.approx(78, abs=0.1)
    assert measure(FunctionPattern(dipole), sphere=False).directivity_dbi is None


def test_a_uniform_column_has_the_side_lobe_of_a_sinc():
    metrics = measure(ParabolicElement(65, 360, elements=32, electrical_tilt_deg=7))
    assert metrics.elevation_side_lobe_db == pytest.approx(-13.26, abs=0.1)
    assert metrics.tilt_deg == pytest.approx(7)


def test_a_partial_cut_gives_only_what_it_covers():
    angle_deg = np.arange(-90, 91)
    level_db = -12 * (angle_deg / 60) ** 2
    front = measure(SampledPattern(angle_deg, level_db))
    assert front.beamwidth_deg == pytest.approx(60)
    assert (front.front_to_back_db, front.sector_power_ratio_percent) == (None, None)
    assert front.side_lobe_db is None
    assert measure(SampledPattern(angle_deg[90:], level_db[90:])).beamwidth_deg is None


def test_no_field_behind_is_no_front_to_back():
    assert measure(IdealSector()).front_to_back_db is None
    assert measure(IdealSector(back_gain=0.1)).front_to_back_db == pytest.approx(
        10 * math.log10(28)
    )


def test_every_metric_has_a_label():
    assert set(LABELS) == {field.name for field in dataclasses.fields(PatternMetrics)}


def test_real_msi_files_have_the_manifests_figures(pattern_files):
    with (pattern_files / "manifest.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["format"] == "msi"]
    assert rows
    for row in rows:
        pattern = load_pattern(pattern_files / row["file"])
        metrics = measure(pattern, sphere=False)
        width_deg = pytest.approx(float(row["hpbw_deg"]), abs=0.02) if row["hpbw_deg"] else None
        assert metrics.beamwidth_deg == width_deg, row["file"]
        # The manifest measures behind the peak, and we behind the middle of the beam.
        middle_deg = metrics.peak_azimuth_deg if metrics.squint_deg is None else metrics.squint_deg
        ours, theirs = pattern.azimuth_gain([middle_deg + 180, metrics.peak_azimuth_deg + 180])
        behind_peak_db = metrics.front_to_back_db + 10 * np.log10(ours / theirs)
        assert behind_peak_db == pytest.approx(float(row["fb_db"]), abs=0.3), row["file"]


def test_front_to_back_is_behind_the_middle_of_the_beam_and_not_behind_a_ripple():
    angle_deg = [-180, -140, -60, -50, 40, 50, 60, 140]
    level_db = [-10, -25, -21, -1, 0, -1, -21, -25]  # the peak is at 40, so its back is at -140
    assert measure(
        polyline(*zip(angle_deg, level_db, strict=True))
    ).front_to_back_db == pytest.approx(10)


def test_the_flat_topped_cone_has_a_poor_front_to_back():
    size = "base_radius_mm=49,ground_radius_mm=164,feed_height_mm=16,height_mm=105,taper_deg=1.1"
    cone = load_pattern(f"cone:frequency_mhz=1900,{size}")
    assert measure(cone, sphere=False).front_to_back_db == pytest.approx(9.5, abs=0.1)


@pytest.mark.parametrize(("dip_db", "expected"), [(-45, None), (-70, -42)])
def test_ripple_on_the_noise_floor_is_no_side_lobe(dip_db, expected):
    cut = SampledPattern([-170, -90, 0, 90, 170, 180], [dip_db, -20, 0, -20, dip_db, -42])
    assert measure(cut).side_lobe_db == pytest.approx(expected)


def test_a_real_beam_that_falls_steadily_has_no_side_lobe(pattern_files):
    panel = load_pattern(pattern_files / "msi" / "kathrein_80010465_0791.msi")
    assert measure(panel, sphere=False).side_lobe_db is None
