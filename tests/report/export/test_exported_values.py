"""Tables and text give the stored numbers, each in its own row and column."""

import html
import io
import re
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from patterncraft.report.export.headings import heading
from tests.report import lopsided_results as results
from tests.report.lopsided_results import BEAMS

INTERVALS = {
    "likely_rate_ci_mbps": ["likely_rate_low_mbps", "likely_rate_high_mbps"],
    "median_rate_ci_mbps": ["median_rate_low_mbps", "median_rate_high_mbps"],
    "gain_over_omni_ci": ["gain_over_omni_low", "gain_over_omni_high"],
    "lead_ci_mbps": ["lead_low_mbps", "lead_high_mbps"],
}
VALUES = ["rank", "likely_rate_mbps", "median_rate_mbps", "gain_over_omni", "share_of_ideal"]
VALUES += ["lead_mbps", "unserved_share", "scale"]


def csv_table(saved, name):
    return pd.read_csv(io.BytesIO(saved.files[f"{name}.csv"]))


def workbook_table(saved, name):
    with tempfile.TemporaryDirectory() as folder:
        saved.result.save(folder, formats="xlsx")
        table = pd.read_excel(Path(folder) / "report.xlsx", sheet_name=name)
    table["Design"] = table["Design"].replace("Omni benchmark", "omni")
    return table.rename(columns={heading(key): key for key in csv_table(saved, name)})


def python_table(saved, _):
    return pd.concat([saved.result.table.astype(object), saved.result.benchmark.astype(object)])


def same(cells, stored):
    return np.array(cells, float) == pytest.approx(np.array(stored, float), nan_ok=True)


def plain_text(markup):
    without_figures = re.sub(r"<(svg|style|script)\b.*?</\1>", " ", markup, flags=re.DOTALL)
    return html.unescape(re.sub(r"<[^>]+>", " ", without_figures))


def table_lines(markup):
    return [plain_text(row) for row in re.findall(r"<tr\b.*?</tr>", markup, re.DOTALL)]


def report_of(saved):
    return saved.files["report.html"].decode()


def numbers_in(text):
    return re.findall(r"(?<![\w.])-?\d+(?:\.\d+)?", text.replace("\N{MINUS SIGN}", "-"))


def is_rounded(value, number):
    whole, _, fraction = number.partition(".")
    decimals = len(fraction) or len(whole.rstrip("0")) - len(whole)
    return abs(float(number) - value) <= min(0.5001 * 10.0**-decimals, 0.15 * abs(value))


def says(text, *values):
    """Say whether a text has these numbers with no other between, however it rounds them."""
    numbers = numbers_in(text)
    runs = zip(*(numbers[start:] for start in range(len(values))), strict=False)
    return any(all(map(is_rounded, values, run)) for run in runs)


@pytest.mark.parametrize("read", [python_table, csv_table, workbook_table])
def test_the_ranking_table_holds_every_figure_of_every_row(read):
    ranking = results.ranking()
    table = read(ranking, "ranking")
    rows = ranking.data["results"] + ranking.data["benchmark"]
    assert len(rows) == 7
    for (_, cells), row in zip(table.iterrows(), rows, strict=True):
        assert (cells.design, cells.setting) == (row["design"], row["setting"])
        assert same(cells[VALUES], [row[key] for key in VALUES])
        assert cells.tied == bool(row["tied_with"])
        for key, ends in INTERVALS.items():
            assert same(cells[ends], row[key] or [None, None])
    # Each beam is 3 dB down at half of its flanks' 110 and 60 degrees, and its floor is 22 dB down.
    assert same(table[["beamwidth_deg", "front_to_back_db"]][:6], [[85, 22]] * 6)


def test_the_designs_table_holds_each_beams_own_metrics():
    table = csv_table(results.ranking(), "designs").set_index("name")
    for name, peak_deg in {"weak": -40, "strong": -14, "fair": 0}.items():
        left_db, right_db = -10 * np.log10(BEAMS[name]([60, -60]))
        cells = table.loc[name, ["peak_azimuth_deg", "roll_off_left_db", "roll_off_right_db"]]
        assert list(cells) == pytest.approx([peak_deg, left_db, right_db], abs=0.01)


def test_the_tables_of_distributions_hold_each_curve_by_percentile():
    ranking = results.ranking()
    groups = csv_table(ranking, "distributions").groupby(["design", "setting"])
    assert len(groups) == 7
    for whose, table in groups:
        assert same(table.percentile, ranking.data["percentiles"])
        for key in ("rate_mbps", "signal_db", "coherent_db"):
            assert same(table[key], ranking.row(*whose)["curves"][key])
    coverage = csv_table(ranking, "coverage").groupby("design")
    for each in ranking.data["coverage"]:
        table = coverage.get_group(each["design"])
        assert same(table.percentile, ranking.data["percentiles"])
        for key in ("coupling_gain_db", "geometry_sinr_db"):
            assert same(table[key], each[key])


def test_the_table_of_published_figures_keeps_ours_and_theirs_apart():
    ranking = results.ranking()
    table = csv_table(ranking, "published")
    for (_, cells), each in zip(table.iterrows(), ranking.data["published"], strict=True):
        keys = ["published", "ours", "ratio"]
        assert same(cells[keys], [each[key] for key in keys])
        assert same(cells[["ours_low", "ours_high"]], each["ours_ci"] or [None, None])
    assert same(table[["published_low", "published_high"]].iloc[2], [-1, 4])


def test_the_table_of_explanations_holds_each_slice():
    explained = results.explained()
    groups = csv_table(explained, "explanations").groupby("design")
    assert len(groups) == 2
    for each in explained.data["explanations"]:
        table = groups.get_group(each["design"])
        assert same(table.slice_centre_deg, each["slice_centres_deg"])
        assert same(table.change_mbps, each["change_mbps"])
        assert same(table[["change_low_mbps", "change_high_mbps"]], each["change_ci_mbps"])
        for cause, share in each["limited_by"].items():
            assert same(table[f"{cause}_share"], [share] * 36)


def test_the_table_of_worst_frequencies_holds_the_lowest_rate_of_the_band():
    band = results.band()
    lowest_mbps = min(row["likely_rate_mbps"] for row in band.data["results"])
    table = csv_table(band, "worst-frequency")
    assert same(table[["frequency_mhz", "likely_rate_mbps"]], [[1900, lowest_mbps]])


def test_the_table_of_trials_holds_each_trial():
    search = results.search()
    trials = [
        [trial["parameters"]["squint_deg"], trial["likely_rate_mbps"], trial["drops"]]
        for trial in search.data["optimum"]["trials"]
    ]
    assert same(csv_table(search, "trials")[["squint_deg", "likely_rate_mbps", "drops"]], trials)


@pytest.mark.parametrize("place", ["report", "notebook", "repr"])
def test_a_table_for_reading_has_each_designs_figures_on_its_own_line(place):
    ranking = results.ranking()
    if place == "repr":
        lines = repr(ranking.result).splitlines()
    else:
        lines = table_lines(
            report_of(ranking) if place == "report" else ranking.result._repr_html_()
        )
    for row in ranking.data["results"] + ranking.data["benchmark"]:
        own = [line for line in lines if row["design"] in line.lower()]
        figures = [(row["likely_rate_mbps"], *row["likely_rate_ci_mbps"])]
        figures += [(row["median_rate_mbps"],), (row["gain_over_omni"],)]
        if place == "report" and row["rank"]:
            figures += [(100 * row["share_of_ideal"],)]
        assert any(all(says(line, *values) for values in figures) for line in own), row["design"]


def test_the_answer_gives_the_winners_rate_and_its_lead_over_the_runner_up():
    explained = results.explained()
    (verdict,) = explained.data["verdicts"]
    strong, weak = explained.row("strong"), explained.row("weak")
    lead_percent = 100 * (strong["likely_rate_mbps"] / weak["likely_rate_mbps"] - 1)
    report = plain_text(report_of(explained).partition("<table")[0])
    assert says(report, 100 * strong["share_of_ideal"])
    for text in (report, repr(explained.result)):
        assert says(text, strong["likely_rate_mbps"])
        assert says(text, *strong["likely_rate_ci_mbps"])
        assert says(text, verdict["lead_mbps"])
        assert says(text, *verdict["lead_ci_mbps"])
        assert says(text, strong["gain_over_omni"])
        assert says(text, lead_percent)
        assert re.search(r"\b(100|99\.9) ?%", text)  # the confidence of so clear a win
        # The lead is a share of the runner-up's rate, and nowhere of the winner's.
        assert not says(text, 100 * verdict["lead_mbps"] / strong["likely_rate_mbps"])


def test_the_report_gives_each_designs_scale_and_its_unserved_users_in_percent():
    saved = results.two_reuses()
    lines = [line for line in table_lines(report_of(saved)) if "slot" in line]
    row = next(row for row in saved.data["results"] if row["design"] == "slot")
    assert any(says(line, 100 * row["unserved_share"]) for line in lines)
    assert any(says(line, 360 / 28) and says(line, 28 / 360) for line in lines)  # 28 degrees wide


def test_the_warning_gives_the_greatest_share_of_unserved_users_in_percent():
    saved = results.two_reuses()
    share = max(row["unserved_share"] for row in saved.data["results"])
    assert any(says(text, 100 * share) for text in saved.result.warnings if "slot" in text)


def test_each_design_stands_beside_its_own_beamwidth():
    saved, widths_deg = results.two_reuses(), {"left": 85, "slot": 28}
    table, lines = saved.result.table, table_lines(report_of(saved))
    assert list(table.beamwidth_deg) == pytest.approx(list(table.design.map(widths_deg)), abs=0.1)
    for name, width_deg in table[["design", "beamwidth_deg"]].to_numpy():
        assert any(says(line, width_deg) for line in lines if name in line)


def test_the_report_gives_the_share_of_each_cause_that_limits_the_worst_users():
    explained = results.explained()
    text = plain_text(report_of(explained))
    for each in explained.data["explanations"]:
        assert says(text, *sorted(100 * np.array([*each["limited_by"].values()]))[::-1])


def test_the_report_sets_ours_beside_published_figures_and_gives_the_widest_difference():
    ranking = results.ranking()
    lines, figures = table_lines(report_of(ranking)), ranking.data["published"][:2]
    for each in figures:
        assert any(says(line, each["published"], each["ours"], each["ratio"]) for line in lines)
    widest_percent = max(100 * abs(each["ours"] / each["published"] - 1) for each in figures)
    assert says(plain_text(report_of(ranking).partition("<table")[0]), widest_percent)


def test_the_report_names_the_slices_where_gain_helps_and_hurts_most():
    explained = results.explained()
    text = plain_text(report_of(explained))
    for each in explained.data["explanations"]:
        for place in (np.argmax(each["change_mbps"]), np.argmin(each["change_mbps"])):
            centre_deg = each["slice_centres_deg"][place]
            assert says(text, centre_deg - 5, centre_deg + 5, each["change_mbps"][place])


def test_the_report_gives_a_searchs_lead_over_its_start_and_both_ends_of_a_tolerance():
    search = results.search()
    span = search.data["optimum"]["tolerances"]["squint_deg"]
    assert says(plain_text(report_of(search)), span["low"], span["high"])
    best = search.data["optimum"]
    assert best["lead_mbps"] != 0
    assert says(plain_text(report_of(search)), best["lead_mbps"], *best["lead_ci_mbps"])
