"""Inputs that each stand for a kind of fault. They were made from patterns with known figures."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

from patterncraft import PatterncraftError, inspect_pattern, load_pattern
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.formats.spec.resolve import load_patterns
from patterncraft.formats.text.source import Source
from tests.formats.lopsided import PROBES_DEG, decibels

CASES = Path(__file__).parents[1] / "data" / "cases"


def load(spec):
    return load_pattern(spec, relative_to=CASES, near_mhz=1900)


def assert_figures(pattern, **expected):
    metrics = measure(pattern, sphere=False)
    found = {name: getattr(metrics, name) for name in expected}
    assert found == pytest.approx(expected, abs=0.3)


def assert_is_truth(pattern, tolerance_db=0.02):
    found, true = (decibels(p.azimuth_gain(PROBES_DEG)) for p in (pattern, load("truth_65.csv")))
    np.testing.assert_allclose(found - found.max(), true - true.max(), atol=tolerance_db)


@pytest.mark.parametrize(
    "file",
    [
        "rssi_minus_dbm.csv",
        "db_below_peak.csv",
        "merged_header.xlsx",
        "elevation_sheet_first.xlsx",
        "ordinal_degree.csv",
        "merged_frequency_column.xlsx",
    ],
)
def test_the_true_pattern_with_no_option_and_no_warning(file):
    pattern = load(file)
    assert_is_truth(pattern)
    assert pattern.has_elevation == file.startswith("elevation")
    assert not pattern.info.warnings


def test_a_short_row_is_named_and_left_out():
    pattern = load("missing_gain_spaces.txt")
    assert_is_truth(pattern, 0.1)
    assert pattern.info.warnings[0].startswith("Line 6 has 2 cells")


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("measured_simulated.csv", "column=2"),
        ("cross_dipole.csv", "column=2"),
        ("two_tables.csv", "entry=table 1"),
        ("angle_steps.csv", "units_per_turn=400"),
    ],
)
def test_a_question_whose_first_spec_gives_the_true_pattern(offered, file, options):
    specs = offered(load, file)
    assert specs[0] == f"{CASES / file}:{options}"
    assert_is_truth(load(specs[0]), 0.1)
    assert len({load(spec).azimuth_gain(50.0).item() for spec in specs}) == len(specs)


DEAD_END = {"beamwidth_deg": 60, "front_to_back_db": 25}
FACING_Z = DEAD_END | {"elevation_beamwidth_deg": 80}
IN_DBI = {"peak_gain_dbi": 8}


@pytest.mark.parametrize(
    ("spec", "figures"),
    [
        ("cut.mat", DEAD_END | IN_DBI),
        ("cut.npy", DEAD_END),
        ("cut.npz", DEAD_END | IN_DBI),
        ("two_pol.uan", FACING_Z | IN_DBI),
        ("azimuth_ref_dbi.txt", DEAD_END | IN_DBI),
        ("positioner_axes.txt", FACING_Z),
        ("index_and_complex.csv", FACING_Z),
        ("zenith_beam_el_az.csv", FACING_Z | IN_DBI),
        ("zenith_beam_no_header.txt", FACING_Z),
        ("levels_only_blocks.txt", DEAD_END | {"elevation_beamwidth_deg": 10}),
        ("matrix_with_row_numbers.csv", DEAD_END),
        ("round_beam_side_lobes.csv", {"beamwidth_deg": 12, "elevation_beamwidth_deg": 8}),
        ("two_files", {"beamwidth_deg": 65, "elevation_beamwidth_deg": 12}),
        ("v2_540.ant", {"beamwidth_deg": 65, "tilt_deg": 6}),
        ("swapped_cuts.ant:plane=elevation", {"beamwidth_deg": 65, "squint_deg": 0, "tilt_deg": 0}),
        ("upside_down.msi:vertical_sense=up", {"tilt_deg": 6}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_figures(spec, figures):
    pattern = load(spec)
    assert_figures(pattern, **figures)
    assert not pattern.info.warnings


@pytest.mark.parametrize(
    ("file", "options", "figures"),
    [
        ("zero_span_one_column.dat", "units_per_turn=90", {"beamwidth_deg": 60}),
        ("matrix_no_axes.csv", "theta=0:180:10,phi=0:360:10,unit=power", FACING_Z),
        (
            "theta_from_horizon.csv",
            "vertical_zero=horizon,vertical_sense=up",
            {"beamwidth_deg": 65},
        ),
        ("elevation_only.txt", "plane=elevation", {"beamwidth_deg": 20}),
    ],
)
def test_a_question_whose_first_spec_gives_the_figures(offered, file, options, figures):
    specs = offered(load, file)
    assert specs[0] == f"{CASES / file}:{options}"
    assert measure(load(specs[0]), sphere=False).beamwidth_deg == pytest.approx(
        figures["beamwidth_deg"], abs=1
    )


@pytest.mark.parametrize(
    ("file", "advice"),
    [("swapped_cuts.ant", "plane=elevation"), ("upside_down.msi", "vertical_sense=up")],
)
def test_a_planning_file_that_looks_mixed_up_names_the_option(file, advice):
    assert advice in load(file).info.warnings[0]


def test_planning_files_with_other_levels_than_their_format_has():
    assert_figures(load("absolute.pat"), peak_gain_dbi=17)
    ahead_dbi, behind_dbi = decibels(load("negative_omni.msi").azimuth_gain([0, 180]))
    assert (ahead_dbi, behind_dbi) == pytest.approx((8, 5.5))


@pytest.mark.parametrize("match", ["admittance.s1p", "any_order.s1p", "default_s.s1p"])
def test_a_reflection_of_one_half_in_any_legal_spelling(match):
    pattern = load(f"gain12.csv:frequency_mhz=1900,mismatch={match}")
    assert decibels(pattern.gain(0)) == pytest.approx(12 + decibels(0.75), abs=0.01)


def test_a_comment_changes_nothing_in_a_splat_file():
    remark, plain = (load(f"{stem}.az").gain(PROBES_DEG, -3) for stem in ("remark", "plain"))
    np.testing.assert_array_equal(remark, plain)


def test_an_atoll_table_of_beams():
    beams, _ = load_patterns("beam_table.txt:entry=all", relative_to=CASES)
    widths_deg = [measure(beam, sphere=False).beamwidth_deg for beam in beams]
    assert widths_deg == pytest.approx([12, 16, 20, 24] * 2, abs=0.1)
    assert len({beam.info.antenna_model for beam in beams}) == 8


def test_two_files_are_one_antenna_however_they_are_named(offered):
    azimuth, elevation = "two_files/Azimuth.csv", "two_files/Elevation.csv"
    (listed,), _ = load_patterns([elevation, azimuth], relative_to=CASES)
    asked = load(offered(load, elevation)[0])
    assert listed.name == asked.name == "two_files"
    assert load(listed.info.spec).info.sha256 == asked.info.sha256 != load(azimuth).info.sha256


@pytest.mark.parametrize(
    ("spec", "line"),
    [
        ("rank_plane_unstated.csv", "azimuth in the plane phi = 0, facing +z"),
        ("merged_header.xlsx", "1900 MHz of 2 frequencies"),
        ("db_below_peak.csv", "turned 140 degrees right"),
        ("elevation_sheet_first.xlsx", "azimuth cut 'Azimuth', elevation cut 'Elevation'"),
        ("beam_table.txt", "entry 1 of 8"),
        ("azimuth_ref_dbi.txt", "column 'Tot dB'"),
        ("truth_65.csv", None),
    ],
)
def test_one_short_line_says_what_was_chosen(spec, line):
    assert inspect_pattern(load(spec), sphere=False)["read_as"] == line


def test_formulas_with_no_stored_values():
    with pytest.raises(PatterncraftError, match=r"no stored values.*Open the workbook.*save it"):
        load("formulas.xlsx")


def test_a_stray_cell_widens_no_other_row(tmp_path):
    book = openpyxl.Workbook()
    for line in (CASES / "truth_65.csv").read_text().splitlines():
        book.active.append(line.split(","))
    book.active["XFD1"] = "x"
    book.save(path := tmp_path / "stray.xlsx")
    assert max(line.count("\t") for line in Source(path).lines) == 3
    assert_is_truth(load(path))


def test_a_chamber_file_cut_after_one_polarisation(pattern_files, tmp_path):
    lines = (pattern_files / "csv" / "ets_multiblock.csv").read_bytes().splitlines(keepends=True)
    (path := tmp_path / "half.csv").write_bytes(b"".join(lines[:462]))
    assert "the other is missing" in " ".join(load(path).info.warnings)
