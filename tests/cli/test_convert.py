import csv
import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from patterncraft import PatterncraftError
from patterncraft.antenna.analysis.lossless import mean_gain
from patterncraft.formats.spec.resolve import load_pattern
from tests.formats import lopsided

VERSION_1 = Path(__file__).parents[1] / "data" / "pattern_v1.csv"
DIRECTIONS = np.arange(-179.3, 180, 3.7), np.array([[-20.0], [-6.0], [0.0], [33.0]])


@pytest.fixture
def convert(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.msi").write_text(lopsided.msi())
    Path("cuts.csv").write_text(lopsided.two_cuts())
    Path("sphere.json").write_text(lopsided.basta())

    def run(spec, out):
        outcome = cli("convert", spec, out)
        assert outcome.status == 0, outcome.stderr
        return load_pattern(spec), load_pattern(out)

    return run


@pytest.mark.parametrize("extension", ["csv", "msi", "adf"])
@pytest.mark.parametrize("spec", ["in.msi", "sphere.json"])
def test_the_lopsided_pattern_survives(convert, spec, extension):
    _, copy = convert(spec, f"out.{extension}")
    lopsided.assert_azimuth_cut(copy, lopsided.GAIN_DBI)
    lopsided.assert_elevation_cut(copy)
    assert (copy.info.frequency_mhz, copy.info.level) == (1900, "gain")


@pytest.mark.parametrize(
    "spec",
    [
        "cuts.csv",
        "in.msi:downtilt_deg=4,name=Süd",
        "sphere.json",
        "3gpp:elements=4,electrical_tilt_deg=7",
        "ideal:beamwidth_deg=77,back_gain=0.1",
    ],
)
def test_our_csv_keeps_everything(convert, spec):
    original, copy = convert(spec, "out.csv")
    peak = original.azimuth_gain(0)
    np.testing.assert_allclose(
        copy.gain(*DIRECTIONS), original.gain(*DIRECTIONS), 0.01, peak * 2e-3
    )
    np.testing.assert_allclose(
        copy.azimuth_gain(DIRECTIONS[0]), original.azimuth_gain(DIRECTIONS[0]), 0.01, peak * 1e-4
    )
    for key in ("name", "level", "is_reference", "downtilt_deg", "assumptions"):
        assert getattr(copy.info, key) == getattr(original.info, key)
    assert (copy.has_elevation, copy.info.turn_deg) == (original.has_elevation, 0)


@pytest.mark.parametrize("extension", ["csv", "msi", "adf"])
def test_a_cut_alone_stays_a_cut_with_its_scale_and_status(convert, extension):
    _, copy = convert("ideal:beamwidth_deg=121,back_gain=0.1", f"out.{extension}")
    assert (copy.has_elevation, copy.info.is_reference, copy.info.level) == (
        False,
        True,
        "directivity",
    )
    assert mean_gain(copy) == pytest.approx(1, abs=0.005)


def as_saved_in_germany(rows):
    text = io.StringIO()
    cells = [[c.replace(".", ",") if c[-1].isdigit() else c for c in row] + [""] for row in rows]
    csv.writer(text, delimiter=";").writerows(cells)
    return text.getvalue().encode("cp1252")


def as_workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(stored := io.BytesIO())
    return stored.getvalue()


@pytest.mark.parametrize(
    "save", [lambda _: VERSION_1.read_bytes(), as_saved_in_germany, as_workbook]
)
def test_version_1_reads_also_after_a_spreadsheet(tmp_path, save):
    (tmp_path / "saved").write_bytes(save(list(csv.reader(VERSION_1.read_text().splitlines()))))
    pattern = load_pattern(tmp_path / "saved")
    assert (pattern.name, pattern.info.frequency_mhz, pattern.info.is_reconstruction) == (
        "=Panel, 2",
        1900.5,
        True,
    )
    np.testing.assert_allclose(
        lopsided.decibels(pattern.gain([0, 60, 0], [0, 0, -60])), [9.25, 5, -6]
    )


def test_a_later_version_asks_for_an_update(tmp_path):
    (tmp_path / "new.csv").write_text(VERSION_1.read_text().replace("pattern,1", "pattern,3"))
    with pytest.raises(PatterncraftError, match="Update patterncraft"):
        load_pattern(tmp_path / "new.csv")


@pytest.mark.parametrize("name", ["=1+1", "@x", "-5", "007", "1-2", "Mar-1", "TRUE", "'a"])
def test_names_stay_text_in_a_spreadsheet(convert, name):
    _, copy = convert(f"irp:name={name}", "out.csv")
    assert Path("out.csv").read_text().splitlines()[1] == f"name,'{name}"
    assert copy.name == name


def test_nothing_is_replaced_unasked_or_written_in_part(convert, cli):
    assert "--force" in cli("convert", "irp", "in.msi").stderr
    assert Path("in.msi").read_text() == lopsided.msi()
    assert cli("convert", "irp", "in.msi", "--force").status == 0
    assert load_pattern("in.msi").info.is_reference
    Path("half.csv").write_text(lopsided.table(np.arange(-90, 91), -1.0))
    assert "fill_db" in cli("convert", "half.csv", "half.msi").stderr
    assert cli("convert", "irp", "out.xyz").status == 2
    assert not [*Path().glob("half.msi"), *Path().glob("out.*")]
