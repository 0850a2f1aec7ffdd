import re

import pytest
from rich.console import Console

import patterncraft as pc
from patterncraft.cli import terminal
from patterncraft.cli.outcome import show_record
from patterncraft.report.content import network, summary, verdict
from patterncraft.report.content.blocks import KeyNumbers, Paragraphs, TableBlock
from patterncraft.report.content.file_names import without_folders
from patterncraft.report.content.selection import View
from patterncraft.report.outline import outline
from tests.report.deployed import ASSUMED, changed, in_two_scenarios


def first_page(record):
    """Return the text of a report's opening, a line for each paragraph and each row."""
    lines = []
    for block in summary.summary_section(View(without_folders(record))):
        if isinstance(block, Paragraphs):
            lines += block.lines
        elif isinstance(block, KeyNumbers):
            lines += map(" ".join, block.numbers)
        elif isinstance(block, TableBlock):
            lines += [*map("|".join, [block.table.header, *block.table.rows]), *block.notes]
    return "\n".join(lines)


def with_winner(record, **changes):
    return changed(record, results=[changed(record.results[0], **changes), record.results[1]])


def test_the_gain_over_the_baseline_leads_with_the_tilt_and_omni_stays_out(deployed_record):
    page = first_page(deployed_record)
    assert page.startswith("narrow at 6° mechanical downtilt beats the baseline by 20%\n")
    assert "installed at 3° mechanical downtilt, they reach 2.00, so the gain" in page
    assert "lies between +16% and +24%" in page
    assert "within 1% of its best from 5 to 8°" in page
    assert "\n1|narrow|6 (5 to 8)|+20%|+16% to +24%|2.40|2.35 to 2.45|" in page
    assert "\n|installed (baseline)|3 (2 to 5)|||2.00|" in page
    assert "Omni" not in page


def test_a_lower_median_than_the_baselines_is_said(deployed_record):
    median_mbps = 0.5 * deployed_record.baseline[0].median_rate_mbps
    median = {"median_rate_mbps": median_mbps, "median_rate_ci_mbps": (0, 1.1 * median_mbps)}
    assert "median user's rate is 50% lower" in first_page(with_winner(deployed_record, **median))
    assert "median user" not in first_page(deployed_record)


def test_what_was_assumed_stands_beside_its_design(deployed_record, capsys):
    show_record(deployed_record)
    result = pc.Result(deployed_record)
    for text in (first_page(deployed_record), capsys.readouterr().out, repr(result)):
        assert "wide [1]" in text
        assert f"[1] {ASSUMED}" in text
        assert "narrow [1]" not in text


def test_the_table_has_a_column_for_each_tuned_value_and_its_range(deployed_record):
    result = pc.Result(deployed_record)
    columns = ["tuned_downtilt_deg", "tuned_downtilt_deg_from", "tuned_downtilt_deg_to"]
    assert result.table[columns].to_numpy().tolist() == [[6, 5, 8], [9, 8, 11]]
    assert result.table.gain_over_baseline_high.tolist() == pytest.approx([1.24, 1.09])
    assert result.table.assumed.tolist() == ["", ASSUMED]
    assert result.baseline[["design", "likely_rate_mbps"]].to_numpy().tolist() == [["installed", 2]]


@pytest.mark.parametrize(
    ("bounds", "headline"),
    [
        ((0.98, 1.3), "No design is clearly better than the baseline"),
        ((0.8, 0.95), "No design beats the baseline"),
        ((1.0, 1.0), "No design beats the baseline"),
        ((20.0, 30.0), "narrow at 6° mechanical downtilt beats the baseline by a factor of 25"),
    ],
)
def test_the_headline_claims_only_what_the_interval_shows(deployed_record, bounds, headline):
    gain = {"gain_over_baseline": sum(bounds) / 2, "gain_over_baseline_ci": bounds}
    view = View(with_winner(deployed_record, **gain))
    assert verdict.headline(view, view.main) == headline


def test_no_ratio_is_printed_against_a_rate_that_is_out_of_coverage(results, deployed_record):
    record = results("named")._record
    lost = {"out_of_coverage": True}
    rows = [*record.results[:2], *(changed(row, **lost) for row in record.results[2:])]
    record = changed(record, results=rows, benchmark=[changed(record.benchmark[0], **lost)])
    words = ["\N{MULTIPLICATION SIGN}", "times the rate", "over the runner-up", "), or "]
    assert all(word in first_page(results("named")._record) for word in words)
    assert not any(word in first_page(record) for word in words)

    page = first_page(
        with_winner(deployed_record, gain_over_baseline=None, gain_over_baseline_ci=None)
    )
    assert page.startswith("narrow at 6° mechanical downtilt wins\n")
    assert "out of coverage, so no gain is given" in page
    assert first_page(with_winner(deployed_record, **lost)).startswith(
        "The worst 5% of users are out"
    )


@pytest.mark.parametrize(
    ("best", "said"),
    [
        (["wide"], "wide is best or tied in both scenarios\nNo other design is."),
        (
            [],
            "wide loses least\nIn its worst scenario, paper, the rate that 95% of its users "
            "reach is 12% below",
        ),
    ],
)
def test_several_scenarios_get_one_verdict(deployed_record, capsys, best, said):
    record = in_two_scenarios(deployed_record, best)
    page = first_page(record)
    assert said in page
    assert page.index("|12%|paper") < page.index("narrow|no|30%|rural")
    show_record(record)
    assert said.replace("\n", ". ") in capsys.readouterr().out


def test_the_network_is_one_sentence(results, deployed_record):
    paper = network.network_sentence(View(results("named")._record), "paper")
    facts = ["7 hexagonal cells", "1900 MHz", "30 dBm a cell (25.2 dBm a sector)", "100 antennas"]
    assert [f for f in [*facts, "6 users", "COST-231", "no handover"] if f not in paper] == []
    assert paper.count(". ") == 0
    # Site A shares its 46 dBm between two sectors, and the others have one each.
    page = first_page(deployed_record)
    assert "3 sites with 4 sectors from cluster.csv" in page
    assert "43 to 46 dBm a sector" in page


def test_hints_on_options_stay_off_the_first_page_and_in_the_appendix(results):
    record = results("search")._record
    name = record.optimum.design
    warnings = [
        "a: The file holds 8 entries. Add entry=all. Only the first is ranked.",
        "--solver cvxpy has no effect: nothing needs it.",
        f"site_height_m=9 is too low. It hurts {name} most. Try --scenario urban.",
    ]
    record = changed(record, warnings=warnings)
    assert summary.cautions(View(record)) == [
        "a: The file holds 8 entries. Only the first is ranked.",
        f"site_height_m=9 is too low. It hurts {name} most.",
    ]
    assert dict(outline(View(record)).sections)["Inputs and checks"][0].lines == warnings


def test_only_scenario_values_that_took_part_are_shown(results, deployed_record):
    used = network.used_values(View(deployed_record), "paper")
    assert set(used) == {"frequency_mhz", "bs_power_dbm", "sites"}
    first_release = View(changed(results("named")._record, networks={}))
    used = network.used_values(first_release, "paper")
    assert ("city_correction_db" in used, "indoor_share" in used) == (True, False)


def test_the_tilt_columns_part_the_patterns_own_from_the_mechanical():
    specs = [
        "3gpp:elements=8,electrical_tilt_deg=3,name=a",
        "3gpp:elements=8,downtilt_deg=7,name=b",
    ]
    page = first_page(pc.rank(specs, geometry="3d", downtilt_deg=2, rings=1, drops=2)._record)
    assert "|Design|Mechanical downtilt (°)|Pattern's own tilt (°)|" in page
    own_deg = float(re.search(r"\|a\|2\|(.*?)\|", page)[1])
    assert own_deg == pytest.approx(3, abs=0.2)  # the element pulls the beam a little up
    assert "|b|7||" in page


def test_a_narrow_terminal_loses_lesser_columns_and_no_digits(deployed_record, capsys, monkeypatch):
    monkeypatch.setattr(terminal, "console", lambda: Console(width=80, markup=False))
    show_record(deployed_record)
    shown = capsys.readouterr().out
    assert re.search(r"1  narrow +6 \(5 to 8\) +\+20% +\+16% to \+24% +2\.40", shown)
    assert "Median" not in shown


def test_the_ranked_omni_and_the_benchmark_are_told_apart():
    page = first_page(pc.rank("omni", rings=1, drops=2)._record)
    assert "|omni (isotropic on every sector)|" in page
    assert "|Omni benchmark|" in page


def test_the_terminal_says_what_was_read_from_each_file(deployed_record, capsys):
    narrow, wide = deployed_record.designs
    narrow = changed(narrow, inspection=narrow.inspection | {"read_as": "column 'Measured'"})
    line = "narrow: column 'Measured'"
    show_record(changed(deployed_record, designs=[narrow, wide], notes=[line]))
    shown = capsys.readouterr().out
    assert (shown.index(line), shown.count(line)) == (0, 1)
