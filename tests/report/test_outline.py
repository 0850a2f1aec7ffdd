import re
from pathlib import Path

import pytest

import patterncraft as pc
from patterncraft.report.content.blocks import ChartGroup, TableBlock
from patterncraft.report.content.selection import View
from patterncraft.report.content.verdict import confidence
from patterncraft.report.export.sheets import sheets
from patterncraft.report.figures import layout
from patterncraft.report.outline import outline

ALWAYS = {"Answer", "Rates and SINR", "Worst users", "Inputs and checks", "Method"}
USUAL = {"Ranking", "Coverage and load", "Datasheet"}
SECTIONS = {
    "isotropic": {"Ranking"},
    "settings": {"Across combinations", "Coverage and load", "Datasheet"},
    "band": USUAL | {"Across combinations", "Across the band"},
    "sweep": USUAL | {"Sweep"},
    "search": USUAL | {"Search"},
    "published": USUAL | {"Published figures", "Where gain helps"},
}


def blocks(result, kind, title=None):
    sections = [s for s in outline(View(result._record)).sections if title in (None, s.title)]
    return [block for section in sections for block in section.blocks if isinstance(block, kind)]


def opening(record):
    headline, text, *_ = outline(View(record)).sections[0].blocks
    return headline.lines[0], " ".join(text.lines)


@pytest.mark.parametrize("kind", SECTIONS)
def test_a_report_has_the_sections_that_its_result_fills(results, kind):
    titles = {section.title for section in outline(View(results(kind)._record)).sections}
    assert titles == ALWAYS | SECTIONS[kind]
    names = [chart.name for group in blocks(results(kind), ChartGroup) for chart in group.charts]
    assert len(names) == len(set(names))


@pytest.mark.parametrize("kind", SECTIONS)
def test_the_charts_of_each_kind_of_result_hold_data_and_fit_their_boxes(results, kind):
    titles = SECTIONS[kind] - USUAL or {"Ranking", "Rates and SINR"}
    for group in (g for title in sorted(titles) for g in blocks(results(kind), ChartGroup, title)):
        figure = layout.chart_figure(group.charts[0], group.legend)
        (ax,) = figure.axes
        assert ax.has_data()
        assert ax.bbox.height > 0.2 * figure.bbox.height
        assert all(figure.bbox.contains(*corner) for corner in ax.get_tightbbox().get_points())


@pytest.mark.parametrize(
    ("kind", "headline"),
    [
        ("named", "<script>x</script> wins"),
        ("isotropic", "The pattern plays no part"),
        ("settings", "With irp (reference), 95% of users reach"),
        ("band", "steady wins in both combinations"),
        ("search", "Best found: 3gpp (beamwidth_deg="),
        ("published", "1 of 1 figures are within the ranges of A trial"),
    ],
)
def test_the_answer_comes_first(results, kind, headline):
    assert opening(results(kind)._record)[0].startswith(headline)


def test_the_reference_leads_the_table_but_does_not_win(results):
    result = results("named")
    first, second, third = (result.table.iloc[place] for place in range(3))
    text = opening(result._record)[1]
    assert (first.design, blocks(result, TableBlock)[0].winner) == ("irp", 1)
    rate, percent = re.search(r"reach (\S+) Mbit/s.*, or (\S+)%", text).groups()
    assert float(rate) == pytest.approx(second.likely_rate_mbps, 0.02)
    assert float(percent) == pytest.approx(
        100 * (second.likely_rate_mbps / third.likely_rate_mbps - 1), 0.05
    )
    assert "not as a design to build: irp" in blocks(result, TableBlock)[0].notes[-1]


def test_a_tie_is_not_called_a_win():
    result = pc.rank(["arp-3", "arp-3:name=twin", "arp-1"], rings=1, drops=30)
    headline, text = opening(result._record)
    assert headline == "2 designs tie for first place"
    assert re.match(r"With ARP-3 .* cannot be told apart from twin \(reconstruction\)", text)
    assert blocks(result, TableBlock)[0].winner is None


def test_different_winners_are_counted(results):
    record = results("band")._record
    first, second = record.verdicts
    upset = second.model_copy(update={"winner": second.runner_up, "runner_up": second.winner})
    headline, text = opening(record.model_copy(update={"verdicts": [first, upset]}))
    assert headline == "The winner depends on the combination"
    assert "peaky wins in 1 of the 2 combinations" in text


def test_confidence_is_never_rounded_up_to_certainty(results):
    verdict = results("named")._record.verdicts[0]
    assert confidence(verdict.model_copy(update={"confidence": 0.9996})) == "99.9%"


def test_of_many_designs_the_leaders_are_drawn_and_all_are_listed(results):
    result = results("sweep")
    leaders = [name for name in result.table.design if name != "ARP-1"][:6]
    assert View(result._record).shown == [*leaders, "ARP-1"]
    assert len(blocks(result, TableBlock, "Ranking")[0].table.rows) == len(result.table) + 1 > 13


def test_the_sheets_follow_the_result(results):
    record = results("published")._record
    found = sheets(View(record))
    assert [row["change_mbps"] for row in found["explanations"]] == record.explanations[
        0
    ].change_mbps
    assert (found["published"][1]["published_low"], found["published"][0]["published"]) == (-40, 2)
    curve = {
        r["percentile"]: r["rate_mbps"] for r in found["distributions"] if r["design"] == "ARP-3"
    }
    assert curve == dict(zip(record.percentiles, record.results[0].curves.rate_mbps, strict=True))
    assert "trials" not in found
    assert "trials" in sheets(View(results("search")._record))


def test_a_notebook_shows_names_as_text(results):
    assert "&lt;script&gt;x&lt;/script&gt; wins" in results("named")._repr_html_()
    assert "<script>" not in results("named")._repr_html_()


def test_a_check_that_was_skipped_is_not_said_not_to_apply(results):
    check = blocks(results("named"), TableBlock, "Inputs and checks")[0].table
    verdicts = {row[0]: row[check.header.index("Lossless check")] for row in check.rows}
    assert (verdicts["irp (reference)"], verdicts["[red]"]) == ("passed", "passed")


@pytest.mark.parametrize(
    ("folder", "above"), [("content", "figures|outline|export"), ("figures", "outline|export")]
)
def test_the_reports_folders_import_one_way(folder, above):
    modules = list((Path(pc.__file__).parent / "report" / folder).glob("*.py"))
    upward = re.compile(rf"patterncraft\.report(\.| import )({above})")
    assert modules
    assert [path.name for path in modules if upward.search(path.read_text("utf-8"))] == []
