import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from patterncraft import PatterncraftError
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.antenna.models import ParabolicElement
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.transforms import filled, turned
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.units import to_db

CIRCLE_DEG = np.arange(-180.0, 180.0)
GRID = CIRCLE_DEG, np.arange(-90.0, 91.0)[:, None]
PANEL = ParabolicElement(elements=8, electrical_tilt_deg=6)


def from_cuts(azimuth_db, elevation_db):
    return SampledPattern(
        CIRCLE_DEG, azimuth_db, elevation_deg=CIRCLE_DEG, elevation_gain_db=elevation_db
    )


def cuts_db(pattern, plane_deg=0.0, crossing_deg=-6.0):
    return to_db(pattern.gain(CIRCLE_DEG, crossing_deg)), to_db(pattern.gain(plane_deg, CIRCLE_DEG))


@pytest.mark.parametrize(
    ("turn_deg", "plane_deg", "crossing_deg"),
    [(0, 0, -6), (0, 0, 0), (32, 32, -6), (32, 0, -6), (180, 0, -6)],
    ids=["through the peak", "along the horizon", "off boresight", "beside the beam", "backwards"],
)
def test_the_rebuilt_sphere_has_both_cuts_and_the_true_beam(turn_deg, plane_deg, crossing_deg):
    truth = turned(PANEL, turn_deg)
    azimuth_db, elevation_db = cuts_db(truth, plane_deg, crossing_deg)
    rebuilt = from_cuts(azimuth_db, elevation_db)
    again_db = cuts_db(rebuilt, plane_deg, crossing_deg)
    assert again_db[0] == pytest.approx(azimuth_db, abs=1e-6)
    assert again_db[1] == pytest.approx(elevation_db, abs=1e-6)
    true_db = to_db(truth.gain(*GRID))
    error_db = (to_db(rebuilt.gain(*GRID)) - true_db)[true_db > true_db.max() - 15]
    assert np.abs(error_db).max() < 0.1


@pytest.mark.parametrize("offset_db", [-10, 10, -300])
def test_cuts_that_disagree_behind_leave_the_beam_alone(offset_db):
    azimuth_db, elevation_db = cuts_db(PANEL)
    rebuilt = from_cuts(azimuth_db, elevation_db + offset_db * (abs(CIRCLE_DEG) > 100))
    assert to_db(rebuilt.gain(CIRCLE_DEG, -6)) == pytest.approx(azimuth_db, abs=1e-6)
    beam = np.arange(-60, 61), np.arange(-12, 1)[:, None]
    assert to_db(rebuilt.gain(*beam)) == pytest.approx(to_db(PANEL.gain(*beam)), abs=0.05)


@settings(max_examples=30)
@given(st.integers(0, 2**32))
def test_any_two_cuts_give_a_finite_sphere_within_their_peak(seed):
    random = np.random.default_rng(seed)
    levels_db = np.where(random.random((2, 360)) < 0.2, -300, random.uniform(-40, 0, (2, 360)))
    levels_db[1] += random.uniform(-10, 10)
    gain = from_cuts(*levels_db).gain(*GRID)
    assert gain.min() >= 0
    assert to_db(gain.max()) <= levels_db.max() + 1e-9


def test_a_partial_elevation_cut_covers_only_its_own_elevations():
    azimuth_db, elevation_db = cuts_db(PANEL)
    part = slice(90, 191)  # from straight down to 10 degrees up
    pattern = SampledPattern(
        CIRCLE_DEG, azimuth_db, elevation_deg=CIRCLE_DEG[part], elevation_gain_db=elevation_db[part]
    )
    assert np.isfinite(pattern.gain(CIRCLE_DEG, [[-90], [0], [10]])).all()
    assert np.isnan(pattern.gain(CIRCLE_DEG, 11)).all()
    assert to_db(filled(pattern, -30).gain(0, 45)) == pytest.approx(azimuth_db.max() - 30)


@pytest.mark.parametrize(
    "name",
    [
        "amphenol_b800a065_4e.pln",
        "huawei_amb4520r8v06_1845_05t.msi",
        "linki_sector_5ghz_bom.msi",
        "radioinnovation_763_v459.msi",
        "sinclair_sv460_0920.msi",
    ],
)
def test_a_real_panels_rebuilt_directivity_is_a_little_above_its_gain(pattern_files, name):
    metrics = measure(load_pattern(pattern_files / "msi" / name))
    assert -0.2 < metrics.directivity_dbi - metrics.peak_gain_dbi < 2.0


@pytest.mark.parametrize(
    ("name", "rms_db", "excess_db"),
    [
        ("nec/nec2c_yagi_three_freqs.out", 0.3, 0.1),
        ("cst_ascii/linear_ludwig3.txt", 0.8, 0.5),
        ("hfss_ffd/array_element_3500.ffd", 1.8, 0.4),
    ],
)
def test_simulated_spheres_are_rebuilt_as_documented(pattern_files, name, rms_db, excess_db):
    truth = load_pattern(pattern_files / name)
    rebuilt = from_cuts(*to_db([truth.azimuth_gain(CIRCLE_DEG), truth.elevation_gain(CIRCLE_DEG)]))
    true_db = to_db(truth.gain(*GRID))
    error_db = (to_db(rebuilt.gain(*GRID)) - true_db)[true_db > true_db.max() - 10]
    assert np.sqrt(np.mean(error_db**2)) == pytest.approx(rms_db, abs=0.05)
    found_db = measure(rebuilt).directivity_dbi - measure(truth).directivity_dbi
    assert found_db == pytest.approx(excess_db, abs=0.05)


ANGLES, LEVELS = [0, 90, 180, 270], [0.0, -6.0, -20.0, -9.0]


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (pd.DataFrame({"a": ANGLES, "b": LEVELS}), {}),
        (pd.DataFrame({"Level": [*LEVELS, None], "Angle": [*ANGLES, None]}), {}),
        (pd.DataFrame({"x": 1, "phi": ANGLES, "co": LEVELS}), {"gain": "co"}),
        (pd.DataFrame({"co": LEVELS}, index=ANGLES), {}),
        (pd.Series(LEVELS, index=ANGLES), {}),
    ],
)
def test_a_table_gives_its_cut(frame, options):
    pattern = SampledPattern.from_dataframe(frame, **options)
    assert to_db(pattern.gain(ANGLES)) == pytest.approx(LEVELS)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"phi": ANGLES, "co": LEVELS, "cross": LEVELS}, {}, "Name the two"),
        ({"phi": ANGLES, "gain_db": LEVELS}, {"gain": "gain"}, "Did you mean 'gain_db'"),
        ({"phi_rad": ANGLES, "co": LEVELS}, {}, "degrees or dB"),
        ({"phi": ANGLES, "co": [0, None, 1, 2]}, {}, "missing"),
        ({"phi": ANGLES, "co": list("abcd")}, {}, "numbers"),
        ({"phi": ANGLES, "co": [1j] * 4}, {}, "complex"),
        ({"phi": ANGLES, "co": [-np.inf] * 4}, {}, "no field"),
        ({"phi": ANGLES, "co": LEVELS}, {"level": "dbi"}, "no level"),
    ],
)
def test_a_doubtful_table_is_refused(columns, options, message):
    with pytest.raises(PatterncraftError, match=message):
        SampledPattern.from_dataframe(pd.DataFrame(columns), **options)


def test_half_an_elevation_cut_is_refused():
    with pytest.raises(PatterncraftError, match="needs both"):
        SampledPattern(ANGLES, LEVELS, elevation_deg=ANGLES)
