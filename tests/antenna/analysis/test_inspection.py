import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from patterncraft import PatterncraftError
from patterncraft.antenna.analysis.inspection import inspect_pattern
from patterncraft.antenna.elevation import with_elevation_beam
from patterncraft.antenna.models import FunctionPattern, IdealSector, Isotropic, ParabolicElement
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.transforms import scaled, turned, with_peak_gain
from patterncraft.formats.spec.resolve import load_pattern

CIRCLE_DEG = np.arange(-180.0, 180.0)


def panel(peak_dbi=17.0, elevation_offset_db=0.0, tilt_deg=4.0):
    return SampledPattern(
        CIRCLE_DEG,
        peak_dbi - np.minimum(12 * (CIRCLE_DEG / 65) ** 2, 30),
        elevation_deg=CIRCLE_DEG,
        elevation_gain_db=peak_dbi
        + elevation_offset_db
        - np.minimum(12 * ((CIRCLE_DEG + tilt_deg) / 8) ** 2, 30),
        level="gain",
    )


def test_a_17_dbi_panel_is_explained_and_passes():
    claims = {"beamwidth_deg": 63, "front_to_back_db": -25, "tilt_deg": 4, "peak_gain_dbi": 17}
    row = inspect_pattern(panel().with_info(claims=claims))
    assert (row["check"], row["elevation"], row["warnings"]) == ("passed", "rebuilt", [])
    assert row["mean_gain"] * row["lossless_scale"] == pytest.approx(1)
    assert row["mean_gain"] > 9
    assert "no error" in row["notes"][0]


@pytest.mark.parametrize(
    ("pattern", "check", "words"),
    [
        (panel(23), "failed", "more than it is fed"),
        (scaled(Isotropic(), 1.2), "failed", "more than it is fed"),
        (with_elevation_beam(panel(), 40), "failed", "assumed for it is too wide"),
        (ParabolicElement(elements=16), "failed", "coupling"),
        (SampledPattern(CIRCLE_DEG[90:271], np.zeros(181)), "failed", "over 180 of its 360"),
        (turned(panel(), -40), "passed", "40 degrees to the right"),
        (panel(elevation_offset_db=-5), "passed", "differ by 5.0 dB"),
        (panel(10, tilt_deg=90), "passed", "differ by 30.0 dB"),
        (panel().with_info(claims={"beamwidth_deg": 90}), "passed", "samples give 65.0"),
        (panel().with_info(claims={"tilt_deg": -4}), "passed", "downtilt is -4"),
        (panel().with_info(claims={"front_to_back_db": 40}), "passed", "samples give 30.0"),
        (Isotropic().with_info(claims={"beamwidth_deg": 65}), "passed", "beamwidth is 65"),
        (FunctionPattern(lambda az: np.cos(np.radians(az)) ** 2), "not_applicable", "split"),
    ],
)
def test_each_fault_gets_one_warning(pattern, check, words):
    row = inspect_pattern(pattern)
    (warning,) = row["warnings"]
    assert words in warning
    assert row["check"] == check


@pytest.mark.parametrize(
    ("pattern", "check"),
    [
        (IdealSector(), "passed"),
        (panel().with_info(claims={"beamwidth_deg": 0, "elevation_beamwidth_deg": 360}), "passed"),
        (Isotropic().with_info(claims={"beamwidth_deg": 360}), "passed"),
        (with_peak_gain(panel().with_info(claims={"peak_gain_dbi": 17}), 12), "passed"),
        (panel(40).with_info(level="relative"), "not_applicable"),
        (FunctionPattern(lambda az: 2 + np.cos(np.radians(4 * az))), "not_applicable"),
    ],
)
def test_sound_patterns_get_no_warning(pattern, check):
    row = inspect_pattern(pattern)
    assert (row["warnings"], row["check"]) == ([], check)


def test_arrays_in_the_wrong_units_are_questioned():
    gain = 1.01 + np.cos(np.radians(CIRCLE_DEG))
    assert "linear" in inspect_pattern(SampledPattern(CIRCLE_DEG, gain))["warnings"][0]
    radians = SampledPattern(np.radians(CIRCLE_DEG), 10 * np.log10(gain))
    assert "radians" in inspect_pattern(radians)["warnings"][1]


def test_a_beam_between_coarse_samples_is_noted():
    angle_deg = np.arange(-180, 180, 15)
    (note,) = inspect_pattern(SampledPattern(angle_deg, -abs(angle_deg) / 2))["notes"]
    assert "mostly interpolation" in note


def test_a_pattern_without_field_is_refused():
    with pytest.raises(PatterncraftError, match="no gain anywhere"):
        inspect_pattern(FunctionPattern(lambda az: 0 * az))


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(3, 60), st.floats(5, 360))
def test_any_samples_give_strict_json(seed, count, span_deg):
    random = np.random.default_rng(seed)
    angle_deg = random.uniform(0, span_deg, (2, count)) + random.uniform(0, 360, (2, 1))
    level_db = np.where(random.random((2, count)) < 0.3, -300, random.uniform(-30, 20, (2, count)))
    level_db[:, 0] = 0
    pattern = SampledPattern(
        angle_deg[0], level_db[0], elevation_deg=angle_deg[1], elevation_gain_db=level_db[1]
    ).with_info(level="gain")
    row = inspect_pattern(pattern, sphere=seed % 2 == 0)
    assert json.loads(json.dumps(row, allow_nan=False)) == row
    assert row["peak_gain_dbi"] == pytest.approx(level_db.max(), abs=1e-3)


def test_an_omni_with_notches_gets_notes_and_no_warning(pattern_files):
    row = inspect_pattern(load_pattern(pattern_files / "msi/alphawireless_aw3939_3600.msi"))
    assert row["warnings"] == []
    assert any("describes ripple" in note for note in row["notes"])
