import json
import re

import numpy as np
import pytest

from patterncraft.antenna.cone import ConeReflector
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.units import to_db

SHARED = {"frequency_mhz": 3500, "ground_radius_mm": 60, "feed_height_mm": 17, "vertical_ratio": 0}
KNOWN = [word for key, value in SHARED.items() for word in ("--set", f"{key}={value}")]
WALLS = ["--height-mm", "15,30", "--taper-deg", "-5,20"]


@pytest.fixture
def cuts(tmp_path):
    paths, azimuth_deg = [tmp_path / "low $1$.csv", tmp_path / "tall.csv"], np.arange(-180, 180, 3)
    for path, height_mm, taper_deg in zip(paths, (15, 30), (-5, 20), strict=True):
        cone = ConeReflector(height_mm=height_mm, taper_deg=taper_deg, base_radius_mm=36, **SHARED)
        table = np.column_stack([azimuth_deg, to_db(cone.azimuth_gain(azimuth_deg))])
        np.savetxt(path, table, "%.3f", ",", header="Azimuth (deg),Gain (dB)", comments="")
    return paths


def test_it_shows_the_residuals_and_a_spec_that_loads(cli, cuts, tmp_path):
    plot = tmp_path / "fit.svg"
    outcome = cli("fit", *cuts, *WALLS, *KNOWN, "--set", "base_radius_mm=30:45", "--plot", plot)
    assert outcome.status == 0
    assert re.search(r"tall\S* +30 +20 +0\.00 ", outcome.stdout)
    spec = re.search(r'sweep "(.*)"', outcome.stdout)[1]
    assert load_pattern(spec).base_radius_mm == pytest.approx(36, abs=0.05)
    assert "low $1$" in plot.read_text(encoding="utf-8")


def test_json_stands_alone_on_standard_output(cli, cuts):
    outcome = cli("fit", *cuts, *WALLS, *KNOWN, "--set", "base_radius_mm=55", "--json")
    document = json.loads(outcome.stdout)
    assert document["schema_version"] == 1
    assert [cut["height_mm"] for cut in document["cuts"]] == [15, 30]
    for cut in document["cuts"]:
        assert np.sqrt(np.mean(np.square(cut["residual_db"]))) == pytest.approx(cut["rms_db"], 0.01)
    assert "poor" in document["warnings"][0]
    assert "poor" in outcome.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--height-mm", "1,2,3", "--taper-deg", "0"], "3 values for 2 pattern"),
        (["--height-mm", "15mm", "--taper-deg", "0"], "no unit"),
        (["--height-mm", "-4", "--taper-deg", "0"], "at least 0"),
        ([*WALLS, "--set", "frequency=3500"], "frequency_mhz"),
        ([*WALLS, "--effort", "0"], "effort"),
        ([*WALLS, "--plot", "fit.gif"], ".png"),
    ],
)
def test_bad_input_names_its_cause(cli, cuts, arguments, cause):
    outcome = cli("fit", *cuts, *arguments)
    assert outcome.status == 2
    assert cause in outcome.stderr


def test_an_existing_plot_is_kept(cli, cuts, tmp_path):
    (plot := tmp_path / "mine.png").write_bytes(b"mine")
    assert "--force" in cli("fit", *cuts, *WALLS, "--plot", plot).stderr
    assert plot.read_bytes() == b"mine"
