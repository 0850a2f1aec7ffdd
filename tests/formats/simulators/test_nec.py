"""Against files that nec2c itself writes."""

import shutil
import subprocess

import numpy as np
import pytest

from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.units import to_db

pytestmark = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")

DIPOLE = "GW 1 21 0 0 0.76 0 0 1.24 0.001"
REFLECTOR = "GW 2 21 0 -0.2 0.74 0 -0.2 1.26 0.001"
SPHERE = "RP 0 37 73 1000 0 0 5 5"


@pytest.fixture
def solve(tmp_path):
    def solve(wires, *cards, ground="GE 0", frequencies=1):
        deck = ["CM - RADIATION PATTERNS of a test", "CE", *wires, ground, "EX 0 1 11 0 1 0"]
        deck += [f"FR 0 {frequencies} 0 0 300 5", *cards, "EN"]
        (tmp_path / "in.nec").write_text("\n".join(deck) + "\n")
        subprocess.run(["nec2c", "-i", "in.nec", "-o", "out.txt"], cwd=tmp_path, check=True)
        return tmp_path / "out.txt"

    return solve


def test_a_half_wave_dipole_has_its_textbook_figures(solve):
    path = solve([DIPOLE], SPHERE, frequencies=3)
    pattern = load_pattern(path, frequency_mhz=300)
    assert pattern.info.frequencies_mhz == (300, 305, 310)
    assert to_db(pattern.azimuth_gain([0, 123])) == pytest.approx(2.15, abs=0.03)
    assert sphere_mean_gain(pattern) == pytest.approx(1, abs=0.01)
    assert measure(load_pattern(path, plane=0)).beamwidth_deg == pytest.approx(78, abs=1)


def test_two_cut_cards_agree_with_the_sphere(solve):
    sphere = load_pattern(solve([DIPOLE, REFLECTOR], SPHERE))
    cards = "RP 0 1 73 1000 90 0 0 5", "RP 0 73 1 1000 -180 90 5 0"
    cuts = load_pattern(solve([DIPOLE, REFLECTOR], *cards))
    angles = np.arange(-80.0, 81.0, 5.0)
    assert "Boresight is +y and up is +z" in cuts.info.assumptions[0]
    assert cuts.azimuth_gain(angles) == pytest.approx(sphere.azimuth_gain(angles))
    assert cuts.elevation_cut(angles) == pytest.approx(to_db(sphere.gain(0, angles)))


def test_a_fine_cut_refines_a_coarse_sphere(solve):
    path = solve([DIPOLE, REFLECTOR], "RP 0 19 37 1000 0 0 10 10", "RP 0 1 361 1000 90 0 0 1")
    assert sphere_mean_gain(load_pattern(path)) == pytest.approx(1, abs=0.03)


def test_over_a_ground_z_is_up(solve):
    pattern = load_pattern(solve([DIPOLE, REFLECTOR], "GN 1", SPHERE, ground="GE 1"))
    assert "up is +z" in pattern.info.assumptions[0]
    assert np.isnan(pattern.gain(0, [10, -10])).tolist() == [False, True]


def test_directive_gain_is_directivity(solve):
    assert load_pattern(solve([DIPOLE], "RP 0 37 73 1010 0 0 5 5")).info.level == "directivity"


@pytest.mark.parametrize(
    ("cards", "message"),
    [(["XQ"], "Add an RP card"), (["EX 1 1 1 0 90 0 0", SPHERE], "scattering")],
)
def test_runs_without_a_pattern_are_refused(solve, cards, message):
    with pytest.raises(PatterncraftError, match=message):
        load_pattern(solve([DIPOLE], *cards))
