"""Distributions over users: of rate, signal and interference, and of coverage."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import palette, wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import Overlay, View
from patterncraft.report.figures import style
from patterncraft.units import NO_FIELD_DB

DISTRIBUTIONS = {
    "rate_mbps": ("Rate", "Rate (Mbit/s)"),
    "signal_db": ("Signal", "Signal over noise (dB)"),
    "coherent_db": ("Coherent interference", "Coherent interference over noise (dB)"),
}
COVERAGE = {"coupling_gain_db": "Coupling gain", "geometry_sinr_db": "Geometry SINR"}

_LIKELY_PERCENT, _TAIL_PERCENT = 5.0, 15.0
_MOST_OVERLAYS = 4


def rates_section(view: View) -> Iterator[Block]:
    if len(view.designs) > 1 or not view.varying:
        yield _distributions(view, view.across_designs(), "")
    if view.varying:
        overlays = view.across_combinations()
        text = f"{view.labels[view.shown[0]]} in each combination."
        if len(overlays) > _MOST_OVERLAYS:
            text += " Only the first are drawn; distributions.csv has all."
        if not wording.is_isotropic(view.main):
            yield Paragraphs([text], title="Combinations compared" * (len(view.designs) > 1))
        for number, overlay in enumerate(overlays[:_MOST_OVERLAYS], 1):
            is_brief = len(overlays) > 1 and len(view.designs) > 1
            group = _distributions(view, overlay, f"-combinations-{number}")
            yield group._replace(charts=group.charts[:2]) if is_brief else group


def _distributions(view: View, overlay: Overlay, suffix: str) -> ChartGroup:
    draw = partial(draw_cdf, view=view, overlay=overlay)
    charts = [
        Chart(f"rate{suffix}", partial(draw, quantity="rate_mbps")),
        Chart(f"rate-tail{suffix}", partial(draw, quantity="rate_mbps", tail=True)),
    ]
    for name in ("signal", "coherent"):
        if has_curve(overlay, f"{name}_db"):
            charts.append(Chart(name + suffix, partial(draw, quantity=f"{name}_db"), height_in=2.8))
    return ChartGroup(charts, overlay.legend)


def coverage_section(view: View) -> Iterator[Block]:
    if view.record.coverage:
        text = "One antenna an array, and each user on the strongest array of all."
        yield Paragraphs([text], "small")
        draw = partial(draw_coverage, view=view)
        names = {"coupling-gain": "coupling_gain_db", "geometry-sinr": "geometry_sinr_db"}
        charts = [Chart(name, partial(draw, quantity=key), 0.5, 3.8) for name, key in names.items()]
        yield ChartGroup(charts, view.legend)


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
            ax.plot(row.likely_rate_mbps, _LIKELY_PERCENT, "o", ms=5, **series.mark("likely"))
    name, label = DISTRIBUTIONS[quantity]
    if quantity == "rate_mbps":
        ax.axhline(_LIKELY_PERCENT, color=palette.INK, linewidth=0.8, zorder=1)
        label_at = ax.get_yaxis_transform()
        ax.text(1.01, _LIKELY_PERCENT, "5%", transform=label_at, va="center", size=9)
        ax.set_xlim(left=0)
    title = f"{name}, the tail enlarged" if tail else name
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
    scenario, published = view.main.scenario, record.study.get("published", {}).get("values", [])
    figures = [f for f in published if f["quantity"] == quantity and "percentile" in f]
    figures = [f for f in figures if f.get("scenario", scenario).lower() == scenario.lower()]
    for figure in figures:
        ax.plot(figure["value"], figure["percentile"], "D", color=palette.INK, markersize=3.5)
        if "range" in figure:
            style.whisker(ax, figure["range"], figure["percentile"])
    name = COVERAGE[quantity]
    _as_cdf(ax, f"{name} (dB)" + ("\n◆ published, with its range" if figures else ""), 100)
    style.set_title(ax, name + (f": {scenario}" if "scenario" in view.varying else ""))


def _as_cdf(ax: Axes, label: str, top_percent: float) -> None:
    style.tidy(ax)
    ax.set(xlabel=label, ylabel="Users at or below (%)", ylim=(0, top_percent))
