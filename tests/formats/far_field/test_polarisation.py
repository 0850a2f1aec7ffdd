"""The co- and cross-polar parts, from each kind of file and through our own CSV."""

import pickle
from pathlib import Path

import numpy as np
import pytest

from benchmarks import exports
from patterncraft import load_pattern, save_pattern
from tests.formats import lopsided
from tests.formats.lopsided import CIRCLE, PROBES_DEG, across_db, decibels, table

VERSION_2 = Path(__file__).parents[2] / "data" / "pattern_v2.csv"
CO_DBI = 15 + across_db(CIRCLE)
THETA, PHI = (a.ravel() for a in np.meshgrid(np.arange(0, 181, 6), np.arange(0, 360, 10)))


def cross_dbi(azimuth_deg):
    return -8 + 3 * np.sin(np.radians(azimuth_deg))


def losses(level_dbi):
    return " ".join(f"{angle} {15 - level:.4f}" for angle, level in enumerate(level_dbi))


CUTS = {
    "columns": table(CIRCLE, cross_dbi(CIRCLE), CO_DBI, header="Angle,X-pol (dBi),Co-pol (dBi)"),
    "beside a gain": table(
        CIRCLE, CO_DBI, cross_dbi(CIRCLE), header="Angle,Gain (dBi),Cross (dBi)"
    ),
    "H and V": table(CIRCLE, cross_dbi(CIRCLE), CO_DBI, header="Azimuth,H (dBi),V (dBi)"),
    "rows": table("co", CIRCLE, CO_DBI, header="Polarisation,Angle,dBi")
    + table("cross", CIRCLE, cross_dbi(CIRCLE)),
    "nsma": lopsided.adf().replace(
        "ENDFIL",
        table(CIRCLE, cross_dbi(-CIRCLE) - 15, header="PATCUT:,H\nPOLARI:,V/H\nNUPOIN:,360")
        + "ENDFIL",
    ),
    "atoll": lopsided.atoll().replace(" 0\t1900", f" 1 0 0 360 {losses(cross_dbi(-CIRCLE))}\t1900"),
    "sphere": table(
        THETA,
        PHI,
        lopsided.sphere_dbi(PHI, 90 - THETA),
        cross_dbi(PHI) - abs(THETA - 96) / 3,
        header="Theta,Phi,Co (dBi),Cross (dBi)",
    ),
}


def assert_parts(pattern, turn_deg=0):
    co_polar, cross_polar = (
        decibels(part.azimuth_gain(PROBES_DEG + turn_deg))
        for part in (pattern.info.co_polar, pattern.info.cross_polar)
    )
    np.testing.assert_allclose(co_polar, 15 + across_db(PROBES_DEG), atol=0.02)
    np.testing.assert_allclose(cross_polar, cross_dbi(PROBES_DEG), atol=0.02)


@pytest.mark.parametrize("layout", CUTS)
def test_both_parts_survive_a_turn_and_our_own_csv(load, tmp_path, layout):
    pattern = load(CUTS[layout], turn_deg=30)
    assert_parts(pattern, 30)
    save_pattern(pattern, tmp_path / "own.csv")
    assert_parts(load_pattern(tmp_path / "own.csv"), 30)
    assert_parts(pickle.loads(pickle.dumps(pattern)), 30)


def test_two_equal_components_are_no_co_and_cross(load):
    slanted = load(table(CIRCLE, CO_DBI, CO_DBI - 1, header="Angle,H-pol (dBi),V-pol (dBi)"))
    assert slanted.info.cross_polar is None


def test_a_sample_of_version_2():
    pattern = load_pattern(VERSION_2)
    assert (pattern.info.electrical_tilt_deg, pattern.info.antenna_model) == (6, "Panel A")
    parts = pattern, pattern.info.co_polar, pattern.info.cross_polar
    assert [decibels(part.azimuth_gain(90)) for part in parts] == pytest.approx([0.41, 0, -10])


def test_a_pattern_with_nothing_new_is_still_written_as_version_1(tmp_path):
    save_pattern(load_pattern("arp-3"), tmp_path / "own.csv")
    assert (tmp_path / "own.csv").read_text().startswith("patterncraft_pattern,1\n")


@pytest.mark.parametrize("source", [(1, 0.1), (0.1j, 1), (1.1, 0.9), (1.1, 0.9j)], ids=str)
def test_huygens_sources_have_the_same_cross_polar_ratio_everywhere(load, source):
    """By Ludwig's third definition, such a source along x has no field along y at all."""
    theta, phi = np.radians(
        [a.ravel() for a in np.meshgrid(np.arange(0, 181, 5), np.arange(0, 361, 5), indexing="ij")]
    )
    x, y = source
    size = (1.001 + np.cos(theta)) ** 2
    parts = size * (x * np.cos(phi) + y * np.sin(phi)), size * (y * np.cos(phi) - x * np.sin(phi))
    columns = [number for part in parts for number in (part.real, part.imag)]
    info = load(table(*columns, header="0 180 37\n0 360 73", separator=" ")).info
    directions = np.array([-120, -45, 0, 30, 100]), np.array([[-40], [0], [35]])
    ratio_db = decibels(info.cross_polar.gain(*directions) / info.co_polar.gain(*directions))
    np.testing.assert_allclose(ratio_db, -20, atol=0.01)


@pytest.mark.parametrize("writer", [exports.feko, exports.cst_ffs, exports.hfss_ffd, exports.nec])
def test_a_simulators_parts_add_up_to_its_total(load, writer):
    pattern = load(writer(6))
    parts = sum(
        p.azimuth_gain(PROBES_DEG[::3]) for p in (pattern.info.co_polar, pattern.info.cross_polar)
    )
    np.testing.assert_allclose(parts, pattern.azimuth_gain(PROBES_DEG[::3]), rtol=1e-3)


def test_an_hfss_report_with_components_beside_its_total(load):
    names = ",".join(f"dB(Gain{part}) []" for part in ("Total", "L3X", "L3Y"))
    total_dbi = decibels(10 ** (CO_DBI / 10) + 10 ** (cross_dbi(CIRCLE) / 10))
    pattern = load(table(CIRCLE, total_dbi, cross_dbi(CIRCLE), CO_DBI, header=f"Phi [deg],{names}"))
    assert_parts(pattern)
    assert pattern.info.read_as.startswith("column dB(GainTotal)")
