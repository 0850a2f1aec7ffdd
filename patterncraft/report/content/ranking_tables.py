"""The tables of a ranking, rounded for reading. The terminal and the reports show the same ones."""

from collections.abc import Iterator, Sequence

from patterncraft.report.content import digits, wording
from patterncraft.report.content.blocks import TableBlock, TextTable
from patterncraft.report.content.digits import number
from patterncraft.report.content.selection import Series, View
from patterncraft.study.results.record import OverallVerdict, Record, Row, Verdict

Cells = dict[str, str]
"""A row's texts by column heading."""

SHARE_OF_IDEAL, MEDIAN, INTERVAL = "Share of ideal", "Median (Mbit/s)", "95% interval"
OWN_TILT, _MECHANICAL_TILT = "Pattern's own tilt (°)", "Mechanical downtilt (°)"

_METRICS = {
    "peak_gain_dbi": "Peak gain (dBi)",
    "beamwidth_deg": "Beamwidth (°)",
    "front_to_back_db": "Front to back (dB)",
}
_LEAST_TILT_DEG = 0.05


def ranking(
    view: View, verdict: Verdict, most_rows: int | None = None, *, detailed: bool = False
) -> TableBlock:
    """Return the ranking on which a verdict rests: with a band, by each design's worst frequency.

    ``detailed`` adds the antennas' own figures.
    """
    rows = view.ranked_rows(verdict)
    block = _table(view, verdict, rows, most_rows, detailed)
    names = [row.design for row in rows[:most_rows]]
    is_won = verdict.runner_up and not verdict.tied_with and verdict.winner in names
    if is_won and not view.winning_row(verdict).out_of_coverage:
        block = block._replace(winner=names.index(verdict.winner))
    return block.titled("At each design's worst frequency" if verdict.by_worst_frequency else "")


def rankings(
    view: View, verdict: Verdict, most_rows: int | None = None, *, detailed: bool = False
) -> Iterator[TableBlock]:
    """Yield a combination's ranking and then, with a band, that of every frequency."""
    yield ranking(view, verdict, most_rows, detailed=detailed)
    if verdict.by_worst_frequency:
        rows = list(view.rows(verdict).values())
        yield _table(view, verdict, rows, most_rows, detailed).titled("At every frequency")


def by_combination(view: View) -> TableBlock:
    """Return the one design of a study in each combination, above the paper's benchmarks."""
    rows = [row for row in view.record.results if row.setting != "omni"]
    rows += [row for row in view.record.benchmark if view.is_paper(row.scenario) or not rows]
    keys = wording.varying(rows)
    lines = [
        {"Combination": wording.choices(row, keys), **_tuned_cells(row), **rates}
        | _omni_cells(view, row)
        for row, rates in zip(rows, _rate_cells(view, rows), strict=True)
    ]
    return TableBlock(TextTable.of_cells(lines, {"Combination"}))


def over_scenarios(view: View, overall: OverallVerdict, most_rows: int | None) -> TableBlock:
    """Return each design's worst shortfall from a scenario's winner, least first."""
    families = sorted(overall.worst_loss, key=overall.worst_loss.__getitem__)
    lines = [
        {
            "Design": view.family_labels[family],
            "Best or tied everywhere": "yes" if family in overall.best_everywhere else "no",
            "Worst loss against a scenario's best": digits.percent(overall.worst_loss[family]),
            "In scenario": overall.worst_scenario[family] if overall.worst_loss[family] else "",
        }
        for family in families[:most_rows]
    ]
    lines += _more(len(families) - len(lines))
    table = TextTable.of_cells(lines, {"Design", "Best or tied everywhere", "In scenario"})
    return TableBlock(table).titled(f"Over all scenarios, {wording.SETTING_NAMES[overall.setting]}")


def published(record: Record) -> TableBlock:
    lines = [
        {
            "Figure": each.label,
            "Quantity": wording.quantity(each.quantity),
            "Published": number(each.published),
            "Range": " to ".join(map(number, each.published_range or ())),
            "Ours": digits.estimate(each.ours, each.ours_ci).value,
            "Ratio": number(each.ratio, ".3f"),
        }
        for each in record.published
    ]
    table = TextTable.of_cells(lines, {"Figure", "Quantity"})
    return TableBlock(table).titled(f"Against {record.published_source}")


def _table(
    view: View, verdict: Verdict, ranked: Sequence[Row], most_rows: int | None, detailed: bool
) -> TableBlock:
    rows = list(ranked[:most_rows])
    listed_count = len(rows)
    if baseline := view.baseline(verdict):
        rows.append(baseline)
    with_omni = view.shows_omni(verdict)
    if with_omni:
        rows.append(view.benchmark(verdict))
    assumed = list(dict.fromkeys(text for row in rows for text in row.assumed))
    lines: list[Cells] = []
    swatches: list[Series | None] = []
    for row, rates in zip(rows, _rate_cells(view, rows), strict=True):
        series = view.series_of(row)
        marks = "".join(f" [{assumed.index(text) + 1}]" for text in row.assumed)
        rank = "" if view.is_baseline(row) or row.rank is None else str(row.rank)
        cells = {"Rank": rank + (" tied" if rank and row.tied_with else "")}
        cells |= (
            {"Design": series.label + marks} | _tuned_cells(row) | _tilt_cells(view, row) | rates
        )
        lines.append(cells | (_omni_cells(view, row) if with_omni else {}))
        if detailed:
            lines[-1] |= _metric_cells(view, row)
        swatches.append(series if not rank or row.design in view.shown else None)
    more = _more(len(ranked) - listed_count)
    lines[listed_count:listed_count] = more
    swatches[listed_count:listed_count] = [None] * len(more)
    notes = [f"[{mark}] {text}" for mark, text in enumerate(assumed, 1)]
    if any(low < high for row in rows for low, high in row.tuned_range.values()):
        notes.append(
            "In brackets after a best value is the range that comes within 1% of its rate."
        )
    return TableBlock(TextTable.of_cells(lines, {"Design"}), swatches=swatches, notes=notes)


def _more(count: int) -> list[Cells]:
    return [{"Design": f"and {count:,} more"}] if count else []


def _tuned_cells(row: Row) -> Cells:
    cells = {}
    for key, value in row.tuned.items():
        words, unit = wording.option_name(key)
        low, high = row.tuned_range.get(key, (value, value))
        text = f"{value:g} ({low:g} to {high:g})" if low < high else f"{value:g}"
        cells[f"Best {words}" + (f" ({unit})" if unit else "")] = text
    return cells


def _tilt_cells(view: View, row: Row) -> Cells:
    """Return the tilts that count and were not tuned: the pattern's own, and the mechanical."""
    design, scenario = view.design_of(row), view.record.scenarios[row.scenario]
    cells = {_MECHANICAL_TILT: "", OWN_TILT: ""}
    if design is None or scenario["geometry"] == "2d":
        return cells
    beam_deg, mechanical_deg = design.inspection["tilt_deg"], design.inspection["downtilt_deg"]
    if beam_deg is not None and "electrical_tilt_deg" not in row.tuned:
        own_deg = beam_deg - (mechanical_deg or 0.0)
        cells[OWN_TILT] = f"{own_deg:.1f}" if abs(own_deg) >= _LEAST_TILT_DEG else ""
    if mechanical_deg is None:
        mechanical_deg = scenario["downtilt_deg"]
    if mechanical_deg and "downtilt_deg" not in row.tuned:
        cells[_MECHANICAL_TILT] = f"{mechanical_deg:g}"
    return cells


def _rate_cells(view: View, rows: Sequence[Row]) -> Iterator[Cells]:
    """Yield each row's rates. Gains are all percentages or all multiples, so that they sort."""
    is_large = any((row.gain_over_baseline or 0) > digits.LARGEST_AS_PERCENT for row in rows)
    likelies = digits.column([(row.likely_rate_mbps, row.likely_rate_ci_mbps) for row in rows])
    medians = digits.column([(row.median_rate_mbps, row.median_rate_ci_mbps) for row in rows])
    for row, likely, median in zip(rows, likelies, medians, strict=True):
        bounds = row.gain_over_baseline_ci
        gain = (digits.times if is_large else digits.change)(row.gain_over_baseline, bounds)
        if bounds == (1, 1):
            gain = digits.Rounded("" if view.is_baseline(row) else "same", "")
        yield {
            "Gain over baseline": gain.value,
            "95% interval of gain": gain.interval,
            "95%-likely (Mbit/s)": likely.value,
            INTERVAL: likely.interval,
            MEDIAN: median.value,
            "Unserved": f"{100 * row.unserved_share:.3g}%" if row.unserved_share else "",
            "Out of coverage": "yes" if row.out_of_coverage else "",
        }


def _omni_cells(view: View, row: Row) -> Cells:
    share = None if row.out_of_coverage else row.share_of_ideal
    return {
        "Gain over Omni": view.gain_over_omni(row).value,
        SHARE_OF_IDEAL: number(share, ".0%"),
    }


def _metric_cells(view: View, row: Row) -> Cells:
    design = view.design_of(row)
    if design is None:
        return {}
    return {name: number(design.inspection[key], "z.1f") for key, name in _METRICS.items()}
