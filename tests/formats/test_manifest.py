"""Real files from other people, against figures that an independent script took from them."""

import csv

import pytest

from patterncraft import PatterncraftError
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.formats.spec.resolve import load_pattern
from tests.conftest import PATTERN_FILES

MANIFEST = PATTERN_FILES / "manifest.csv"
ROWS = list(csv.DictReader(MANIFEST.read_text("utf-8").splitlines())) if MANIFEST.exists() else [{}]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.get("file"))
def test_manifest(pattern_files, row):
    path = pattern_files / row["file"]
    if row["format"] == "touchstone":
        with pytest.raises(PatterncraftError, match="no angles"):
            load_pattern(path)
        return
    options = {"plane": "phi0"} if "phi=0" in row["cut"].lower() and row["hpbw_deg"] else {}
    pattern = load_pattern(path, frequency_mhz=row["frequency_mhz"] or None, **options)
    assert bool(pattern.info.frequencies_mhz) == bool(row["frequency_mhz"])
    if row["header_gain_dbi"]:
        assert pattern.info.claims["peak_gain_dbi"] == pytest.approx(float(row["header_gain_dbi"]))
    if row["hpbw_deg"]:
        metrics = measure(pattern)
        is_elevation = row["cut"].startswith("elevation")
        width_deg = metrics.elevation_beamwidth_deg if is_elevation else metrics.beamwidth_deg
        assert width_deg == pytest.approx(float(row["hpbw_deg"]), abs=0.5)
