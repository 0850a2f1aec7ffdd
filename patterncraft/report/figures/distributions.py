"""Distributions over users: of rate, signal and interference, and of coverage."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import palette, wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import Overlay, Series, View
from patterncraft.report.figures import style
from patterncraft.study.results.record import Coverage
from patterncraft.units import NO_FIELD_DB

DISTRIBUTIONS = {
    "rate_mbps": ("Rate", "Rate (Mbit/s)"),
    "sinr_db": ("SINR", "Signal over interference and noise (dB)"),
    "signal_db": ("Signal", "Signal over noise (dB)"),
    "coherent_db": ("Coherent interference", "Coherent interference over noise (dB)"),
}
COVERAGE = {
    "coupling_gain_db": "Coupling gain",
    "geometry_sinr_db": "Geometry SINR",
    "geometry_sir_db": "Geometry SIR",
}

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
    names = [name for name in ("sinr", "signal", "coherent") if has_curve(overlay, f"{name}_db")]
    for name in names:
        share = 1 if name == "sinr" and len(names) != 2 else 0.5
        charts.append(Chart(name + suffix, partial(draw, quantity=f"{name}_db"), share, 2.6))
    return ChartGroup(charts, overlay.legend)


def coverage_section(view: View) -> Iterator[Block]:
    found = coverages(view)
    if not found:
        return
    text = (
        "These are planners' figures, for one antenna a sector and each user on the strongest "
        "sector of all. Coupling gain is antenna gain less path loss. Geometry SINR is that "
        "sector's signal over noise and all other sectors at full power."
    )
    yield Paragraphs([text], "small")
    names = {"coupling-gain": "coupling_gain_db", "geometry-sinr": "geometry_sinr_db"}
    if _published(view, "geometry_sir_db"):
        names["geometry-sir"] = "geometry_sir_db"
    draw = partial(draw_coverage, view=view)
    charts = [Chart(name, partial(draw, quantity=key), 0.5, 3.1) for name, key in names.items()]
    if any(each.load_shares for _, each in found):
        share = 0.5 if len(charts) % 2 else 1
        charts.append(Chart("load", partial(draw_load, view=view), share, 2.4))
    yield ChartGroup(charts, [series for series, _ in found])


def coverages(view: View) -> list[tuple[Series, Coverage]]:
    """Return the coverage of the shown designs and the baseline, in the main scenario."""
    series = {name: view.series(name) for name in view.shown}
    if baseline := view.baseline(view.main):
        series.setdefault(baseline.design, view.series_of(baseline))
    found = {c.design: c for c in view.record.coverage if c.scenario == view.main.scenario}
    return [(each, found[name]) for name, each in series.items() if name in found]


def has_curve(overlay: Overlay, quantity: str) -> bool:
    """Say whether most users of some row have any. With no shared pilot, none has interference."""
    curves = (getattr(row.curves, quantity) for _, row in overlay.curves)
    return any(curve and np.median(curve) > NO_FIELD_DB for curve in curves)


def draw_cdf(ax: Axes, view: View, overlay: Overlay, quantity: str, tail: bool = False) -> None:
    if any(getattr(row.curves, quantity) is None for _, row in overlay.curves):
        raise PatterncraftError(f"This result was stored without {quantity}. Run its study again.")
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
    found = [
        (series, curve) for series, each in coverages(view) if (curve := getattr(each, quantity))
    ]
    if not found:
        raise PatterncraftError(f"This result has no {quantity}. Run it with coverage=True.")
    for series, curve in found:
        values = np.where(np.array(curve) > NO_FIELD_DB, curve, np.nan)
        ax.plot(values, view.record.percentiles, **series.line(quantity))
    scenario, figures = view.main.scenario, _published(view, quantity)
    for figure in figures:
        ax.plot(figure["value"], figure["percentile"], "D", color=palette.INK, markersize=3.5)
        if "range" in figure:
            style.whisker(ax, figure["range"], figure["percentile"])
    name = COVERAGE[quantity]
    _as_cdf(ax, f"{name} (dB)" + ("\n◆ published, with its range" if figures else ""), 100)
    style.set_title(ax, name + (f": {scenario}" if "scenario" in view.varying else ""))


def draw_load(ax: Axes, view: View) -> None:
    """Draw how often a sector has each number of users."""
    for series, each in coverages(view):
        percent = 100 * np.array(each.load_shares)
        ax.plot(range(len(percent)), percent, drawstyle="steps-mid", **series.line("load"))
    style.tidy(ax)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="Users of a sector in one drop", ylabel="Sectors (%)", ylim=(0, None))
    style.set_title(ax, "Load per sector")


def _published(view: View, quantity: str) -> list[dict[str, Any]]:
    """Return the published percentiles of a quantity in the main scenario."""
    scenario = view.main.scenario.lower()
    figures = view.record.study.get("published", {}).get("values", [])
    figures = [each for each in figures if each["quantity"] == quantity and "percentile" in each]
    return [each for each in figures if each.get("scenario", scenario).lower() == scenario]


def _as_cdf(ax: Axes, label: str, top_percent: float) -> None:
    style.tidy(ax)
    ax.set(xlabel=label, ylabel="Users at or below (%)", ylim=(0, top_percent))
