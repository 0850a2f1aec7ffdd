"""Drawing a result's rates: rankings, distributions, and comparisons across combinations."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, PercentFormatter

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import wording
from patterncraft.report.content.selection import OMNI, Overlay, Series, View
from patterncraft.report.figures import style
from patterncraft.study.results.record import Interval, Row, Verdict
from patterncraft.units import NO_FIELD_DB

MOST_COMBINATIONS = 30
RATE_LABEL = "95%-likely rate (Mbit/s)"
DISTRIBUTIONS = {
    "rate_mbps": ("Rate", "Rate (Mbit/s)"),
    "signal_db": ("Signal", "Signal over noise (dB)"),
    "coherent_db": ("Coherent interference", "Coherent interference over noise (dB)"),
}
COVERAGE = {"coupling_gain_db": "Coupling gain", "geometry_sinr_db": "Geometry SINR"}

_LIKELY_PERCENT, _TAIL_PERCENT = 5.0, 15.0
_WIDEST_LINEAR_RATIO = 25
_LEAST_LEVEL_NAMES_IN = 8.0


def draw_ranking(ax: Axes, view: View) -> None:
    curves = view.across_designs().curves
    for place, (series, row) in enumerate(curves):
        rate, high = row.likely_rate_mbps, row.likely_rate_ci_mbps[1]
        is_yardstick = series is OMNI or view.designs[row.design].is_reference
        alpha = 0.3 if is_yardstick else 0.7
        ax.barh(place, rate, 0.62, color=series.colour, alpha=alpha, gid=f"{series.group}-bar")
        _whisker(ax, row.likely_rate_ci_mbps, place, gid=f"{series.group}-interval")
        label = ax.annotate(wording.rate(rate), (high, place), (6, 0), textcoords="offset points")
        label.set(va="center", fontsize=9, gid=f"{series.group}-value")
    style.tidy(ax)
    style.name_rows(ax, [series.label for series, _ in curves])
    highest = max(row.likely_rate_ci_mbps[1] for _, row in curves)
    ax.set(xlabel=RATE_LABEL, xlim=(0, 1.1 * highest or 1))
    ax.grid(False, axis="y")
    style.set_title(ax, view.titled("The rate that 95% of users reach, with its 95% interval"))


def has_curve(overlay: Overlay, quantity: str) -> bool:
    """Say whether most users of some row have any. With no shared pilot, none has interference."""
    return any(np.median(getattr(row.curves, quantity)) > NO_FIELD_DB for _, row in overlay.curves)


def draw_cdf(ax: Axes, view: View, overlay: Overlay, quantity: str, tail: bool = False) -> None:
    percent = np.array(view.record.percentiles)
    drawn = percent <= (_TAIL_PERCENT if tail else 99.5)
    for series, row in overlay.curves:
        values = np.array(getattr(row.curves, quantity))
        values[values <= NO_FIELD_DB] = np.nan
        ax.plot(values[drawn], percent[drawn], **series.line(quantity))
        if tail and quantity == "rate_mbps":
            dot: dict[str, Any] = {
                "color": series.colour,
                "markersize": 5,
                "gid": f"{series.group}-likely",
            }
            ax.plot(row.likely_rate_mbps, _LIKELY_PERCENT, "o", **dot)
    name, label = DISTRIBUTIONS[quantity]
    if quantity == "rate_mbps":
        ax.axhline(_LIKELY_PERCENT, color=style.INK, linewidth=0.8, zorder=1)
        where: dict[str, Any] = {
            "transform": ax.get_yaxis_transform(),
            "va": "center",
            "fontsize": 9,
        }
        ax.text(1.01, _LIKELY_PERCENT, "5%", **where)
        ax.set_xlim(left=0)
    title = name + ", the tail enlarged" * tail
    _as_cdf(ax, label, _TAIL_PERCENT if tail else 100)
    style.set_title(ax, f"{title}: {overlay.title}" if overlay.title else title)


def draw_coverage(ax: Axes, view: View, quantity: str) -> None:
    """Draw a single-antenna statistic, with the published figures that speak of it."""
    record = view.record
    found = [c for c in record.coverage if c.scenario == view.main.scenario]
    if not found:
        raise PatterncraftError(f"This result has no {quantity}. Run it with coverage=True.")
    for each in (each for each in found if each.design in view.shown):
        values = np.array(getattr(each, quantity))
        values[values <= NO_FIELD_DB] = np.nan
        ax.plot(values, record.percentiles, **view.series(each.design).line(quantity))
    figures = [
        figure
        for figure in record.study.get("published", {}).get("values", [])
        if figure["quantity"] == quantity
        and "percentile" in figure
        and figure.get("scenario", view.main.scenario).lower() == view.main.scenario.lower()
    ]
    for figure in figures:
        ax.plot(figure["value"], figure["percentile"], "D", color=style.INK, markersize=3.5)
        if "range" in figure:
            _whisker(ax, figure["range"], figure["percentile"])
    _as_cdf(ax, f"{COVERAGE[quantity]} (dB)" + "\n◆ published, with its range" * bool(figures), 100)
    several = "scenario" in view.varying
    style.set_title(ax, COVERAGE[quantity] + f": {view.main.scenario}" * several)


def draw_combinations(ax: Axes, view: View) -> None:
    parts = view.verdicts[:MOST_COMBINATIONS]
    shaped = [part for part in parts if not wording.is_isotropic(part)]
    blind = [part for part in parts if wording.is_isotropic(part)]

    def dots(series: Series, among: list[Verdict], rows: list[Row], marker: str = "o") -> None:
        places = [parts.index(part) for part in among]
        look = series.line("rates")
        look.update(linewidth=0.8, marker=marker, markersize=5)
        if len(view.shown) == 1 or marker != "o":
            look["linestyle"] = "none"
        ax.plot([row.likely_rate_mbps for row in rows], places, **look)
        lows, highs = ([row.likely_rate_ci_mbps[end] for row in rows] for end in (0, 1))
        ax.hlines(places, lows, highs, color=series.colour, gid=f"{series.group}-intervals")

    for family, series in view.families().items():
        dots(series, shaped, [view.standing(part, family) for part in shaped])
    isotropic = Series("Isotropic", "isotropic-0", style.INK, ())
    dots(isotropic, blind, [view.rows(part)[view.shown[0]] for part in blind], "s")
    dots(OMNI, parts, [wording.benchmark_of(view.record, part) for part in parts], "D")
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


def ranked_combinations(view: View) -> list[Verdict]:
    return [part for part in view.verdicts if not wording.is_isotropic(part)][:MOST_COMBINATIONS]


def slants_names(view: View) -> bool:
    return len(view.shown) > 7 or max(map(len, view.shown)) > 14


def draw_ranks(ax: Axes, view: View) -> None:
    if not (parts := ranked_combinations(view)):
        raise PatterncraftError("Antennas are isotropic here, so designs have no order.")
    families = view.families()
    grid = [[view.standing(part, family) for family in families] for part in parts]
    ranks = np.array([[row.rank for row in rows] for rows in grid], float)
    shade = (1 - (ranks - 1) / max(ranks.max() - 1, 1)) ** 2
    across, down = (np.arange(size + 1) - 0.5 for size in ranks.shape[::-1])
    for x, series in enumerate(families.values()):
        look: dict[str, Any] = {"cmap": "Blues", "vmin": -0.05, "vmax": 2.0, "edgecolor": "white"}
        ax.pcolormesh(across[x : x + 2], down, shade[:, [x]], gid=f"{series.group}-shade", **look)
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
        look: dict[str, Any] = {"color": series.colour, "gid": f"{series.group}-intervals"}
        ax.fill_between(mhz, lows, highs, alpha=0.12, linewidth=0, **look)
        look["gid"] = f"{series.group}-worst"
        ax.plot(worst.frequency_mhz or 0, worst.likely_rate_mbps, "v", markersize=8, **look)
    style.tidy(ax)
    ax.set(xlabel="Frequency of the pattern (MHz)\n▼ worst frequency", ylabel=RATE_LABEL)
    style.set_title(ax, view.titled("Rate across the band, with its 95% interval"))


def draw_published(ax: Axes, view: View) -> None:
    figures = [each for each in view.record.published if each.ratio is not None]
    if not figures:
        raise PatterncraftError("This result is compared with no published rate.")
    ax.axvline(0, color=style.INK, linewidth=0.8)
    for place, each in enumerate(figures):
        ax.plot((each.ratio or 0) - 1, place, "o", color=style.INK, markersize=5)
        if each.ours_ci:
            low, high = (bound / each.published - 1 for bound in each.ours_ci)
            _whisker(ax, (low, high), place)
    style.tidy(ax)
    style.name_rows(ax, [f"{each.label}: {wording.quantity(each.quantity)}" for each in figures])
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.set_xlabel("Our difference from the published figure, with its 95% interval")
    style.set_title(ax, f"Against {view.record.published_source}")


def _name_combinations(ax: Axes, view: View, parts: list[Verdict]) -> None:
    names = [view.caption(part) or wording.combination(part) for part in parts]
    marks = [" (isotropic)" * wording.is_isotropic(part) for part in parts]
    style.name_rows(ax, [name + mark for name, mark in zip(names, marks, strict=True)], 72)


def _whisker(ax: Axes, bounds: Interval, place: float, gid: str | None = None) -> None:
    ax.plot(bounds, [place] * 2, "|-", color=style.INK, linewidth=1, markersize=6, gid=gid)


def _as_cdf(ax: Axes, label: str, top_percent: float) -> None:
    style.tidy(ax)
    ax.set(xlabel=label, ylabel="Users at or below (%)", ylim=(0, top_percent))
