"""Complex fields as .ffd and .ffs: against a dipole's closed form, and read back."""

import numpy as np
import pytest

import patterncraft as pc
from patterncraft.units import to_db

DIRECTIONS_DEG = np.random.default_rng(0).uniform([[-180], [-80]], [[180], [80]], (2, 300))


def test_a_lone_upright_dipole_has_the_textbook_field_and_phase(tmp_path):
    """It stands 4 wavelengths ahead of a tiny disc, so its phase runs with x."""
    lengths = {"height_mm": 0, "ground_radius_mm": 0.051, "feed_height_mm": 4}
    cone = pc.ConeReflector(frequency_mhz=299_792.458, vertical_ratio=0, **lengths)
    pc.save_pattern(cone, tmp_path / "a.ffd")
    pc.save_pattern(cone, tmp_path / "a.ffs")
    ffd = np.loadtxt(tmp_path / "a.ffd", skiprows=4)
    ffs = np.loadtxt((tmp_path / "a.ffs").read_text().split("Im(E_Phi):")[1].splitlines())
    grid = np.meshgrid(np.arange(0, 361, 2), np.arange(181))
    for (phi, theta), rows in [(np.radians(grid), ffd), (np.radians(ffs.T[:2]), ffs[:, 2:])]:
        along, across = np.ascontiguousarray(rows).view(complex).T
        phase = np.exp(8j * np.pi * np.sin(theta) * np.cos(phi))
        expected_v = -np.sqrt(60 * 1.5) * np.sin(theta) * phase  # E = sqrt(60 P D) / r
        assert abs(along - expected_v.ravel()).max() < 0.05
        assert abs(across).max() < 0.05


@pytest.mark.parametrize(
    ("suffix", "spec", "level"),
    [
        (".ffd", "cone:turn_deg=10,downtilt_deg=4", "relative"),
        (".ffs", "cone:turn_deg=10", "directivity"),
        (
            ".ffs",
            "cone:feed=dipole,band_mhz=1710:2170:460,elements=2,downtilt_deg=8",
            "realized_gain",
        ),
    ],
)
def test_it_reads_back_as_the_same_lopsided_pattern(tmp_path, suffix, spec, level):
    pc.save_pattern(pc.load_pattern(spec), tmp_path / f"a{suffix}")
    for mhz in pc.load_pattern(spec).info.frequencies_mhz or [9920]:
        ours, read = (
            pc.load_pattern(s, frequency_mhz=mhz) for s in (spec, tmp_path / f"a{suffix}")
        )
        gain_db = to_db(ours.gain(*DIRECTIONS_DEG))
        error_db = (to_db(read.gain(*DIRECTIONS_DEG)) - gain_db)[gain_db > gain_db.max() - 20]
        assert read.info.level == level
        assert np.ptp(error_db) < 0.1
        assert level == "relative" or abs(error_db).max() < 0.05
