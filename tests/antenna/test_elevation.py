import numpy as np
import pytest

import patterncraft as pc
from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.antenna.array_factor import array_factor
from patterncraft.antenna.elevation import (
    add_electrical_tilt,
    stacked,
    with_electrical_tilt,
    with_elevation_beam,
    with_elevation_of,
)
from patterncraft.antenna.transforms import scaled, tilted, turned
from patterncraft.units import to_db

GRID = np.arange(-180.0, 180.0, 11.0)[:, None], np.arange(-88.0, 90.0, 3.0)
BASELINE = pc.ParabolicElement(elements=8, spacing_wavelengths=0.7, electrical_tilt_deg=9)
LOPSIDED = pc.FunctionPattern(
    lambda az, el: 0.01 + 5 * 10 ** -(((az - 9) / 70) ** 2 + ((el + 4) / 60) ** 2), level="gain"
)


def panel(tilt_deg, **info):
    """Two cuts, 65 and 7 degrees wide."""
    angle_deg = np.arange(-180.0, 180.0, 0.5)
    return pc.SampledPattern(
        angle_deg,
        17 - np.minimum(12 * (angle_deg / 65) ** 2, 30),
        elevation_deg=angle_deg,
        elevation_gain_db=17 - np.minimum(12 * ((angle_deg + tilt_deg) / 7) ** 2, 30),
        level="gain",
    ).with_info(**info)


def beam_elevation_deg(pattern, azimuth_deg):
    elevation_deg = np.arange(-40, 40, 0.01)
    return elevation_deg[pattern.gain(azimuth_deg, elevation_deg).argmax()]


@pytest.mark.parametrize("elements", [1, 2, 5, 8])
def test_the_array_factor_is_the_sum_of_phasors_about_the_middle(elements):
    sine = np.linspace(-2, 2, 401)
    places = 1.25 * (np.arange(elements) - (elements - 1) / 2)
    expected = np.exp(2j * np.pi * np.outer(sine, places)).sum(axis=1) / np.sqrt(elements)
    assert array_factor(elements, 1.25, sine) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("elements", "spacing"), [(8, 0.5), (8, 0.1), (5, 0.8), (64, 2.0)])
def test_a_column_of_isotropic_elements_has_the_textbook_directivity(elements, spacing):
    lags = np.arange(1, elements)
    phases = np.cos(2 * np.pi * spacing * lags * np.sin(np.radians(10)))
    mean = elements + 2 * ((elements - lags) * np.sinc(2 * spacing * lags) * phases).sum()
    column = stacked(pc.Isotropic(), elements, spacing, 10)
    assert column.gain(33, -10) == pytest.approx(elements**2 / mean, rel=1e-4)
    assert column.azimuth_gain(33) == pytest.approx(elements**2 / mean, rel=1e-4)


@pytest.mark.parametrize("spacing", [0.2, 0.5, 0.9])
def test_a_column_is_as_efficient_as_its_element(spacing):
    column = stacked(LOPSIDED, 6, spacing, 7)
    assert sphere_mean_gain(column) == pytest.approx(sphere_mean_gain(LOPSIDED), rel=1e-3)


def test_any_element_is_stacked_in_the_shape_of_the_3gpp_column():
    ratio = stacked(pc.ParabolicElement(), 8, 0.7, 9).gain(*GRID) / BASELINE.gain(*GRID)
    assert ratio == pytest.approx(ratio[0, 0])


def test_an_azimuth_cut_is_stacked_with_the_3gpp_elements_elevation_beam():
    column = pc.load_pattern("arp-3:elements=8,spacing_wavelengths=0.7,electrical_tilt_deg=9")
    ratio = column.gain(0, np.arange(-60, 60)) / BASELINE.gain(0, np.arange(-60, 60))
    assert ratio == pytest.approx(ratio[0])
    assert "65 degrees wide" in " ".join(column.info.assumptions)
    assert np.array_equal(pc.load_pattern(column.info.spec).gain(*GRID), column.gain(*GRID))


@pytest.mark.parametrize("stated_deg", [4, None, 0, -4])
def test_electrical_tilt_is_the_resulting_tilt_at_every_azimuth(stated_deg):
    before = panel(4, electrical_tilt_deg=stated_deg)
    after = with_electrical_tilt(before, 10)
    beams_deg = [beam_elevation_deg(after, azimuth) for azimuth in (0, 60, -90)]
    assert beams_deg == pytest.approx([-10] * 3, abs=0.02)
    assert after.info.electrical_tilt_deg == 10
    assert measure(after).tilt_deg == pytest.approx(10, abs=0.01)
    assert measure(after).peak_gain_dbi == pytest.approx(17, abs=0.01)
    assert sphere_mean_gain(after) == pytest.approx(sphere_mean_gain(before), rel=2e-3)
    assert "own electrical tilt is taken as 4 degrees" in after.info.assumptions[-1]


def test_a_wide_beam_that_states_no_tilt_has_none():
    assert beam_elevation_deg(with_electrical_tilt(LOPSIDED, 6), 9) == pytest.approx(-10, abs=0.1)


def test_one_3gpp_element_is_tilted_like_any_panel():
    moved = pc.load_pattern("3gpp:elevation_beamwidth_deg=8,electrical_tilt_deg=6")
    expected = with_electrical_tilt(pc.FunctionPattern(pc.ParabolicElement(65, 8).gain), 6)
    assert moved.gain(*GRID) == pytest.approx(expected.gain(*GRID))


@pytest.mark.parametrize(
    "make",
    [
        lambda tilt: stacked(LOPSIDED, 6, 0.8, tilt),
        lambda tilt: pc.ParabolicElement(80, elements=6, columns=2, electrical_tilt_deg=tilt),
        lambda tilt: with_electrical_tilt(panel(2), tilt),
        lambda tilt: with_elevation_of(with_electrical_tilt(pc.IdealSector(), tilt), BASELINE),
    ],
)
def test_adding_tilt_steers_anew_beneath_the_mechanical_tilt(make):
    added = add_electrical_tilt(tilted(turned(make(3), 12), 5), 4)
    assert added.gain(*GRID) == pytest.approx(tilted(turned(make(7), 12), 5).gain(*GRID), rel=1e-6)
    assert (added.info.electrical_tilt_deg, added.info.downtilt_deg) == (7, 5)


def test_a_tilted_element_is_stacked_along_its_own_upright():
    expected = tilted(stacked(LOPSIDED, 4), 20).gain(*GRID)
    assert stacked(tilted(LOPSIDED, 20), 4).gain(*GRID) == pytest.approx(expected)


def test_a_borrowed_beam_keeps_the_azimuth_cut():
    cut = scaled(turned(pc.load_pattern("arp-3"), 10), 3)
    pattern = with_elevation_of(cut, BASELINE)
    shape = BASELINE.gain(0, GRID[1]) / BASELINE.azimuth_gain(0)
    assert pattern.gain(*GRID) == pytest.approx(cut.azimuth_gain(GRID[0]) * shape, rel=1e-3)
    assert np.array_equal(pattern.azimuth_gain(GRID[0]), cut.azimuth_gain(GRID[0]))
    assert pattern.info.electrical_tilt_deg == 9


@pytest.mark.parametrize(
    ("options", "ahead_deg", "aside_deg"),
    [("electrical_tilt_deg=4", 4, 4), ("downtilt_deg=6", 15, 9), ("electrical_tilt_deg=0", 0, 0)],
)
def test_tilts_on_an_azimuth_cut_act_once_it_has_a_beam(options, ahead_deg, aside_deg):
    cut = pc.load_pattern(f"arp-3:{options}")
    assert not cut.has_elevation
    pattern = with_elevation_of(cut, BASELINE)
    found_deg = [-beam_elevation_deg(pattern, azimuth) for azimuth in (0, 90)]
    assert found_deg == pytest.approx([ahead_deg, aside_deg], abs=0.3)


def test_a_parabolic_beam_takes_a_tilt_that_was_given_but_not_a_headers():
    cut = pc.load_pattern("arp-3")
    assert measure(with_elevation_beam(with_electrical_tilt(cut, 5), 8)).tilt_deg == 5
    assert measure(with_elevation_beam(cut.with_info(electrical_tilt_deg=5), 8)).tilt_deg == 0


@pytest.mark.parametrize(
    "options", ["elements=6,spacing_wavelengths=0.3", "elevation_beamwidth_deg=40"]
)
def test_the_ideal_sector_stays_lossless_at_any_tilt(options):
    sector = pc.load_pattern(f"irp:{options},electrical_tilt_deg=25")
    assert sphere_mean_gain(sector) == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("element", ["3gpp", "arp-3"])
def test_a_strong_grating_lobe_draws_a_warning(element):
    def warnings(options):
        column = pc.load_pattern(f"{element}:elements=8,{options}")
        return [
            text for text in pc.inspect_pattern(column, sphere=False)["warnings"] if "grat" in text
        ]

    (text,) = warnings("electrical_tilt_deg=40,spacing_wavelengths=0.9")
    assert "+28 degrees" in text  # asin(1 / 0.9 - sin 40)
    assert "spacing_wavelengths=0.6." in text
    assert not warnings("electrical_tilt_deg=40,spacing_wavelengths=0.6")
    assert not warnings("electrical_tilt_deg=10,spacing_wavelengths=0.9")  # 14 dB down


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("spacing_wavelengths=0.7", "elements=8"),
        ("elements=2.5", "whole number"),
        ("elements=4,spacing_wavelengths=110", "at most 2"),
        ("electrical_tilt_deg=102", "at most 90"),
    ],
)
def test_impossible_columns_are_refused(options, message):
    with pytest.raises(pc.PatterncraftError, match=message):
        pc.load_pattern(f"arp-3:{options}")


def test_a_cut_on_the_horizon_and_one_through_the_beam_are_one_antenna(tmp_path):
    angle_deg = np.arange(360)
    across = np.minimum(12 * (((angle_deg + 180) % 360 - 180) / 65) ** 2, 30)
    upward = np.minimum(12 * (((angle_deg + 170) % 360 - 180) / 14) ** 2, 30)
    for name, loss_db in (("beam", 0), ("horizon", upward[0])):
        lines = ["NAME x", "GAIN 15 dBi"]
        for title, cut in (("HORIZONTAL", across + loss_db), ("VERTICAL", upward)):
            lines += [f"{title} 360", *(f"{a} {x:.3f}" for a, x in enumerate(cut))]
        (tmp_path / f"{name}.msi").write_text("\n".join(lines))
    beam, horizon = (pc.load_pattern(tmp_path / f"{name}.msi") for name in ("beam", "horizon"))
    assert to_db(horizon.azimuth_gain(GRID[0])) == pytest.approx(
        to_db(beam.azimuth_gain(GRID[0])), abs=0.01
    )
    assert to_db(horizon.gain(0, [0, -10])) == pytest.approx([15 - upward[0], 15], abs=0.01)
