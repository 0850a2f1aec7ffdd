"""The 95%-likely rate: by design, across combinations and the band, and against published ones."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, PercentFormatter

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import digits, palette, ranking_tables, summary, wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import OMNI, Series, View, baseline_series
from patterncraft.report.content.verdict import verdict_text
from patterncraft.report.figures import style
from patterncraft.study.results.record import Row, Verdict

MOST_COMBINATIONS = 30
RATE_LABEL = "95%-likely rate (Mbit/s)"

_BASELINE = baseline_series("")._replace(label="Baseline")
_MOST_ROWS_UP_FRONT = 30
_WIDEST_LINEAR_RATIO = 25
_LEAST_LEVEL_NAMES_IN = 8.0


def combinations_section(view: View) -> Iterator[Block]:
    if len(view.verdicts) == 1:
        return
    count = min(len(view.verdicts), MOST_COMBINATIONS)
    if count < len(view.verdicts):
        text = f"The first {count} combinations are drawn. The tables list all."
        yield Paragraphs([text], "small")
    if len(view.families()) > 1 and (rows := len(ranked_combinations(view))) > 1:
        height_in = (1.9 if slants_names(view) else 1.0) + 0.25 * rows
        draw = partial(draw_ranks, view=view)
        yield ChartGroup([Chart("ranks", draw, 1, min(height_in, 6.6))])
    height_in = min(1.2 + 0.26 * count, 5.8)
    draw = partial(draw_combinations, view=view)
    yield ChartGroup([Chart("combinations", draw, 1, height_in)], combinations_legend(view))
    if len(view.designs) == 1 and not summary.lists_combinations(view):
        yield ranking_tables.by_combination(view)
    on_first_page = 1 if len(view.family_labels) <= summary.rows_listed(view) else 0
    for overall in view.record.overall[on_first_page:] if len(view.family_labels) > 1 else ():
        yield ranking_tables.over_scenarios(view, overall, None)


def ranking_section(view: View) -> Iterator[Block]:
    if view.varying and len(view.designs) == 1:
        return
    shown, total = len(view.shown), len(view.designs)
    if shown < total:
        which = "" if len(view.ranked_rows()) in (1, total) else " at their worst frequencies"
        text = f"Figures show {shown} leaders{which}. Tables list all {total:,}."
        yield Paragraphs([text], "small")
    legend = view.across_designs().legend
    row_in = 0.4 if max(len(series.label) for series in legend) > 44 else 0.24
    draw = partial(draw_ranking, view=view)
    yield ChartGroup([Chart("ranking", draw, 1, 0.95 + row_in * len(legend))])
    if total <= _MOST_ROWS_UP_FRONT:
        yield from _whole_ranking(view)


def whole_ranking_section(view: View) -> Iterator[Block]:
    """Yield the tables of many designs, which stand after the figures so as not to bury them."""
    if len(view.designs) > _MOST_ROWS_UP_FRONT:
        yield from _whole_ranking(view)


def _whole_ranking(view: View) -> Iterator[Block]:
    tables = list(ranking_tables.rankings(view, view.main, detailed=True))
    is_on_first_page = len(view.ranked_rows()) <= summary.rows_listed(view)
    for block in tables[1:] if is_on_first_page else tables:
        yield block.titled(view.caption(view.main))
    for verdict in view.verdicts:
        if verdict is not view.main and not wording.is_isotropic(verdict):
            first, *others = ranking_tables.rankings(view, verdict, detailed=True)
            for block in (first._replace(remark=verdict_text(view, verdict)), *others):
                yield block.titled(view.caption(verdict))._replace(folded=True)


def band_section(view: View) -> Iterator[Block]:
    if view.record.worst_case and not wording.is_isotropic(view.main):
        chart = Chart("band", partial(draw_band, view=view), 1, 3.8)
        yield ChartGroup([chart], list(view.families().values()))


def published_section(view: View) -> Iterator[Block]:
    if view.record.published and any(d.is_reconstruction for d in view.record.designs):
        text = "A reconstruction is not the pattern from which a published figure came."
        yield Paragraphs([text], "small")
    if ratios := sum(each.ratio is not None for each in view.record.published):
        draw = partial(draw_published, view=view)
        yield ChartGroup([Chart("published", draw, 1, min(1.2 + 0.22 * ratios, 6.4))])
    if view.record.published:
        yield ranking_tables.published(view.record)


def draw_ranking(ax: Axes, view: View) -> None:
    curves = view.across_designs().curves
    texts = digits.column([(row.likely_rate_mbps, row.likely_rate_ci_mbps) for _, row in curves])
    for place, (series, row) in enumerate(curves):
        rate, high = row.likely_rate_mbps, row.likely_rate_ci_mbps[1]
        design = view.design_of(row)
        alpha = 0.3 if design is None or design.is_reference else 0.7
        ax.barh(place, rate, 0.62, color=series.colour, alpha=alpha, gid=f"{series.group}-bar")
        style.whisker(ax, row.likely_rate_ci_mbps, place, gid=f"{series.group}-interval")
        text = texts[place].value
        label = ax.annotate(text, (high, place), (6, 0), textcoords="offset points")
        label.set(va="center", fontsize=9, gid=f"{series.group}-value")
    style.tidy(ax)
    style.name_rows(ax, [series.label for series, _ in curves])
    highest = max(row.likely_rate_ci_mbps[1] for _, row in curves)
    ax.set(xlabel=RATE_LABEL, xlim=(0, 1.1 * highest or 1))
    ax.grid(False, axis="y")
    style.set_title(ax, view.titled("The rate that 95% of users reach, with its 95% interval"))


def draw_combinations(ax: Axes, view: View) -> None:
    parts = view.verdicts[:MOST_COMBINATIONS]
    ranked_parts = [part for part in parts if not wording.is_isotropic(part)]
    others = [part for part in parts if wording.is_isotropic(part)]

    def dots(series: Series, among: list[Verdict], rows: list[Row], marker: str = "o") -> None:
        places = [parts.index(part) for part in among]
        options = series.line("rates")
        options.update(linewidth=0.8, marker=marker, markersize=5)
        if len(view.shown) == 1 or marker != "o":
            options["linestyle"] = "none"
        ax.plot([row.likely_rate_mbps for row in rows], places, **options)
        lows, highs = ([row.likely_rate_ci_mbps[end] for row in rows] for end in (0, 1))
        ax.hlines(places, lows, highs, color=series.colour, gid=f"{series.group}-intervals")

    for family, series in view.families().items():
        dots(series, ranked_parts, [view.family_row(part, family) for part in ranked_parts])
    isotropic = Series("Isotropic", "isotropic-0", palette.INK, ())
    dots(isotropic, others, [view.rows(part)[view.shown[0]] for part in others], "s")
    baselines = {place: row for place, part in enumerate(parts) if (row := view.baseline(part))}
    dots(_BASELINE, [parts[place] for place in baselines], list(baselines.values()), "P")
    dots(OMNI, parts, [view.benchmark(part) for part in parts], "D")
    style.tidy(ax)
    _name_combinations(ax, view, parts)
    low, high = ax.dataLim.intervalx
    if low > 0 and high > _WIDEST_LINEAR_RATIO * low:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.minorticks_off()
    else:
        ax.set_xlim(left=0)
    ax.set_xlabel(RATE_LABEL)
    style.set_title(ax, "The rate in each combination, with its 95% interval")


def combinations_legend(view: View) -> list[Series]:
    return [*view.families().values(), *([_BASELINE] if view.record.baseline else []), OMNI]


def ranked_combinations(view: View) -> list[Verdict]:
    return [part for part in view.verdicts if not wording.is_isotropic(part)][:MOST_COMBINATIONS]


def slants_names(view: View) -> bool:
    return len(view.shown) > 7 or max(map(len, view.shown)) > 14


def draw_ranks(ax: Axes, view: View) -> None:
    if not (parts := ranked_combinations(view)):
        raise PatterncraftError("Antennas are isotropic here, so designs have no order.")
    families = view.families()
    grid = [[view.family_row(part, family) for family in families] for part in parts]
    ranks = np.array([[row.rank for row in rows] for rows in grid], float)
    shade = (1 - (ranks - 1) / max(ranks.max() - 1, 1)) ** 2
    across, down = (np.arange(size + 1) - 0.5 for size in ranks.shape[::-1])
    for x, series in enumerate(families.values()):
        cells = ax.pcolormesh(across[x : x + 2], down, shade[:, [x]], cmap="Blues")
        cells.set(clim=(-0.05, 2.0), edgecolor="white", gid=f"{series.group}-shade")
        for y, rows in enumerate(grid):
            text = f"{rows[x].rank}{'=' * bool(rows[x].tied_with)}"
            ax.text(x, y, text, ha="center", va="center", size=9, gid=f"{series.group}-rank-{y}")
    _name_combinations(ax, view, parts)
    is_slanted = slants_names(view) or style.width_in(ax) < _LEAST_LEVEL_NAMES_IN
    names = [style.shortened(s.label, 24 if is_slanted else 16) for s in families.values()]
    ax.set_xticks(range(len(names)), names, fontsize=8)
    for label in ax.get_xticklabels():
        style.as_typed(label)
        if is_slanted:
            label.set(rotation=40, ha="right", rotation_mode="anchor")
    ax.tick_params(length=0)
    ax.set_frame_on(False)
    style.set_title(ax, "Rank in each combination (= marks a tie)")


def draw_band(ax: Axes, view: View) -> None:
    if not view.record.worst_case:
        raise PatterncraftError("No design here has several frequencies. Run with band=True.")
    for family, series in view.families().items():
        rows = [r for r in view.rows().values() if view.designs[r.design].family == family]
        worst = rows[-1]
        if len(rows) == 1:
            ax.axhline(worst.likely_rate_mbps, **series.line("band") | {"linewidth": 1.0})
            continue
        rows.sort(key=lambda row: row.frequency_mhz or 0)
        mhz = [row.frequency_mhz or 0 for row in rows]
        ax.plot(mhz, [row.likely_rate_mbps for row in rows], marker=".", **series.line("band"))
        lows, highs = zip(*(row.likely_rate_ci_mbps for row in rows), strict=True)
        band = ax.fill_between(mhz, lows, highs, alpha=0.12, linewidth=0, color=series.colour)
        band.set_gid(f"{series.group}-intervals")
        ax.plot(worst.frequency_mhz or 0, worst.likely_rate_mbps, "v", ms=8, **series.mark("worst"))
    style.tidy(ax)
    ax.set(xlabel="Frequency of the pattern (MHz)\n▼ worst frequency", ylabel=RATE_LABEL)
    style.set_title(ax, view.titled("Rate across the band, with its 95% interval"))


def draw_published(ax: Axes, view: View) -> None:
    figures = [each for each in view.record.published if each.ratio is not None]
    if not figures:
        raise PatterncraftError("This result is compared with no published rate.")
    ax.axvline(0, color=palette.INK, linewidth=0.8)
    for place, each in enumerate(figures):
        ax.plot((each.ratio or 0) - 1, place, "o", color=palette.INK, markersize=5)
        if each.ours_ci:
            low, high = (bound / each.published - 1 for bound in each.ours_ci)
            style.whisker(ax, (low, high), place)
    style.tidy(ax)
    style.name_rows(ax, [f"{each.label}: {wording.quantity(each.quantity)}" for each in figures])
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.set_xlabel("Our difference from the published figure, with its 95% interval")
    style.set_title(ax, f"Against {view.record.published_source}")


def _name_combinations(ax: Axes, view: View, parts: list[Verdict]) -> None:
    names = [view.caption(part) or wording.combination_name(part) for part in parts]
    marks = [" (isotropic)" if wording.is_isotropic(part) else "" for part in parts]
    style.name_rows(ax, [name + mark for name, mark in zip(names, marks, strict=True)], 72)
