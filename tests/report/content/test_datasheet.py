import re

import numpy as np
import pytest

import patterncraft as pc
from patterncraft.formats.spec.resolve import load_patterns
from patterncraft.report.content import datasheet, wording
from patterncraft.report.content.selection import View
from patterncraft.report.figures.datasheet import difference_section
from patterncraft.study.designs.design import LoadedPattern, name_designs
from patterncraft.study.results.design_record import describe_design
from tests.report.deployed import changed


def described(*specs):
    patterns = load_patterns(specs)[0]
    designs = name_designs([LoadedPattern(each, each.info.spec) for each in patterns])
    return [describe_design(design, sphere=False) for design in designs]


@pytest.fixture
def panel(tmp_path):
    """A file of two bands, whose beamwidths are 60, 65, 70 and then 40, 50 degrees."""
    lines = [
        f"{mhz},{deg},{-min(12 * (deg / width_deg) ** 2, 25)}"
        for mhz, width_deg in {700: 60, 800: 65, 900: 70, 1800: 40, 2100: 50}.items()
        for deg in range(-180, 180)
    ]
    (tmp_path / "panel.csv").write_text("\n".join(["freq (MHz),angle (deg),gain (dB)", *lines]))
    return tmp_path / "panel.csv"


def test_each_band_of_an_antenna_gets_its_own_statistics(panel):
    _, low, high = datasheet.statistics_blocks(described(f"{panel}:frequency_mhz=all", "3gpp"))
    assert (low.table.title, high.table.title) == (
        "panel, 700 to 900 MHz",
        "panel, 1800 to 2100 MHz",
    )
    # The 6.7th percentile of 60, 65 and 70 is 60.67.
    assert ["Beamwidth (°)", "65.0 ± 4.3", "60.0", "70.0", "3"] in low.table.rows
    assert ["Front-to-back (dB)", "≥ 25.0", "25.0", "25.0", "3"] in low.table.rows


def test_a_file_that_was_read_at_every_frequency_is_not_said_to_be_read_at_one(panel):
    assert wording.read_summaries(described(f"{panel}:frequency_mhz=all")) == [
        "panel: 5 frequencies"
    ]
    (line,) = wording.read_summaries(described(f"{panel}:frequency_mhz=800"))
    assert line.startswith("panel: 800 MHz")


def test_one_pattern_read_twice_is_not_an_antenna_with_several(panel):
    assert datasheet.antenna_statistics(described(str(panel), f"{panel}:turn_deg=5")) == {}


@pytest.mark.parametrize(
    ("models", "titles"),
    [
        (["AB12_-45_800_L1", "AB12_+45_800_R2"], ["AB12, 800 MHz"]),
        (["Maker 742 215 800 P45", "Maker 742 215 800 M45"], ["Maker 742 215, 800 MHz"]),
        (["Maker 742 215 800", "Maker 742 236 800"], []),
        (["AB12_800", "AB13_800"], []),
    ],
)
def test_ports_are_pooled_by_model_number_even_within_one_file(panel, models, titles):
    (design,) = described(f"{panel}:frequency_mhz=800")
    entries = [
        changed(
            design, spec=f"a.txt:entry={n}", inspection=design.inspection | {"antenna_model": model}
        )
        for n, model in enumerate(models)
    ]
    assert list(datasheet.antenna_statistics(entries)) == titles


def test_figures_stand_under_their_own_designs():
    specs = [f"3gpp:beamwidth_deg={width},name=width_is_{width}" for width in range(50, 130, 10)]
    blocks = list(datasheet.figures_side_by_side(described(*specs)))
    assert [len(block.table.header) for block in blocks] == [5, 5]
    for table in (block.table for block in blocks):
        (row,) = (row for row in table.rows if row[0] == "Beamwidth (°)")
        assert row[1:] == [f"{name[9:]}.0" for name in table.header[1:]]


def test_the_difference_of_a_turned_parabola_is_a_line_with_a_known_rms():
    turned, straight = described("3gpp:turn_deg=4,peak_gain_dbi=7", "3gpp:peak_gain_dbi=8")
    rows = datasheet.difference_table(turned, straight)
    found = {row["angle_deg"]: row["difference_db"] for row in rows if row["cut"] == "azimuth"}
    for angle_deg in (-30, 0, 30):
        assert found[angle_deg] == pytest.approx(12 * (8 * angle_deg - 16) / 65**2, abs=0.016)
    azimuth, _, peak = datasheet.difference_sentences(turned, straight)
    assert f"{12 * np.sqrt(64 * 32.5**2 / 3 + 16**2) / 65**2:.2f} dB rms" in azimuth
    assert "1.00 dB below" in peak


@pytest.mark.parametrize("order", [1, -1])
def test_the_cost_in_rate_is_the_first_patterns_less_the_seconds(order):
    first, second = ["ARP-1", "ARP-3"][::order]
    result = pc.rank([first, second], rings=1, drops=30, workers=1)
    cost = next(difference_section(View(result._record))).lines[1]
    change, low, high = map(float, re.search(r"by (\S+) Mbit/s \((\S+) to (\S+)\)", cost).groups())
    rates = result.table.set_index("design").likely_rate_mbps
    assert cost.startswith(f"With {first} in place of {second}")
    assert low < change == pytest.approx(rates[first] - rates[second], abs=0.05)
    assert change < high


def test_one_design_is_set_against_a_baseline_from_a_file_by_its_paired_gain():
    result = pc.rank("arp-1", baseline="arp-3", rings=1, drops=30, workers=1)
    cost = next(difference_section(View(result._record))).lines[1]
    percent = float(re.search(r"ARP-1 in place of ARP-3, .* by (\S+)%", cost)[1])
    assert percent == pytest.approx(100 * result.table.gain_over_baseline[0] - 100, abs=1)
