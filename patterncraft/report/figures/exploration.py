"""Drawing a sweep's curve or map, and the trials of a search."""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from patterncraft.errors import PatterncraftError, listed, suggest
from patterncraft.report.content import palette, wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.cone import export_command, winner_checks
from patterncraft.report.content.selection import View
from patterncraft.report.figures import style
from patterncraft.report.figures.ranking import RATE_LABEL
from patterncraft.study.results.record import DesignRecord, Row

Points = dict[tuple[float, ...], Row]

_MOST_TICKS = 12
_MOST_SWEEP_MAPS = 6
_GAP = "\N{EM SPACE}"
_STAR: dict[str, Any] = {"marker": "*", "markersize": 15, "markeredgecolor": "black", "zorder": 5}


def sweep_section(view: View) -> Iterator[Block]:
    if not view.record.sweep or wording.is_isotropic(view.main):
        return
    names = swept(view)
    best = next(row for row in view.ranked_rows() if view.designs[row.design].parameters)
    text = f"The best point is {view.labels[best.design]}."
    if len(names) > 1:
        text += " Each figure takes the best values of the parameters that it does not show."
    yield Paragraphs([text])

    def chart(name: str, parameters: tuple[str, ...], share: float, height_in: float) -> Chart:
        draw = partial(draw_sweep, view=view, parameters=parameters)
        return Chart(name, draw, share, height_in)

    pairs = list(itertools.combinations(names, 2))[:_MOST_SWEEP_MAPS]
    share = 1 if len(pairs) == 1 else 0.5
    if pairs:
        yield ChartGroup([chart(f"sweep-map-{n}", p, share, 3.6) for n, p in enumerate(pairs, 1)])
    share = 1 if len(names) == 1 else 0.5
    curves = [chart(f"sweep-curve-{n}", (name,), share, 2.8) for n, name in enumerate(names, 1)]
    yield ChartGroup(curves, [view.series(name) for name in beside_sweep(view)])


def search_section(view: View) -> Iterator[Block]:
    if best := view.record.optimum:
        yield Paragraphs([*wording.optimum(best), *winner_checks(best)])
        text = "Trials ran on other drops than the best design's, often few, so some lie above it."
        yield Paragraphs([text], "small")
        draws = [partial(draw_optimum, view=view, parameter=name) for name in best.parameters]
        share = 1 if len(draws) == 1 else 0.5
        yield ChartGroup([Chart(f"search-{n}", d, share, 3.7) for n, d in enumerate(draws, 1)])
        if best.spec:
            yield Paragraphs([export_command(best)], "code", "To export it")


def swept(view: View) -> list[str]:
    """Return the parameters that take several values; failing that, the first."""
    sweep = view.record.sweep
    return [name for name, values in sweep.items() if len(values) > 1] or list(sweep)[:1]


def beside_sweep(view: View) -> list[str]:
    """Return the shown designs that are ranked beside a sweep, and are no point of it."""
    return [name for name in view.shown if not view.designs[name].parameters]


def draw_sweep(ax: Axes, view: View, parameters: Sequence[str]) -> None:
    """Draw rate against one parameter or two, each point at the best of the other parameters."""
    sweep = view.record.sweep
    if not sweep:
        raise PatterncraftError("This result is not a sweep.")
    _check(parameters, list(sweep), most=2)
    best: Points = {}
    for row in view.ranked_rows():
        if point := view.designs[row.design].parameters:
            best.setdefault(tuple(point[name] for name in parameters), row)
    axes = [sorted(set(sweep[name])) for name in parameters]
    split = [point for point, row in best.items() if _is_split(view.designs[row.design])]
    (_draw_curve if len(parameters) == 1 else _draw_map)(ax, view, axes, best, split)

    marks = ["★ best"] + ["✕ split beam"] * bool(split)
    marks += ["shaded: 95% interval"] * (len(parameters) == 1)
    if len(best) < np.prod([len(values) for values in axes]):
        marks.append("gap: left out")
    style.as_typed(ax.set_xlabel(f"{parameters[0]}\n{_GAP.join(marks)}"))
    style.as_typed(ax.set_ylabel(parameters[1] if len(parameters) == 2 else RATE_LABEL))
    others = [name for name in swept(view) if name not in parameters]
    title = f"At the best {', '.join(others)}" if others else f"Rate against {listed(parameters)}"
    style.set_title(ax, view.titled(title))


def draw_optimum(ax: Axes, view: View, parameter: str) -> None:
    """Draw a search's trials against one parameter, with the winner and its tolerance."""
    best = view.record.optimum
    if best is None:
        raise PatterncraftError("This result is not an optimisation.")
    _check([parameter], list(best.parameters), most=1)
    marks = ["★ best, on fresh drops", "● trials, larger with more drops"]
    most_drops = max(trial.drops for trial in best.trials)
    for meets_limits, marker in ((True, "o"), (False, "x")):
        if trials := [trial for trial in best.trials if trial.meets_limits == meets_limits]:
            points = [(trial.parameters[parameter], trial.likely_rate_mbps) for trial in trials]
            sizes = [10 + 35 * trial.drops / most_drops for trial in trials]
            x, y = np.transpose(points)
            ax.scatter(x, y, sizes, color="#666666", alpha=0.6, marker=marker)
    second = ["✕ misses a limit"] * (not all(trial.meets_limits for trial in best.trials))
    if span := best.tolerances.get(parameter):
        ax.axvspan(span.low, span.high, color=palette.SECTOR_COLOUR, zorder=0)
        second.append("shaded: within 1% of the best")
    rate_mbps = view.rows()[best.design].likely_rate_mbps
    ax.plot(best.parameters[parameter], rate_mbps, color=view.series(best.design).colour, **_STAR)
    style.tidy(ax)
    low, high = best.bounds[parameter]
    ax.update_datalim([(low, rate_mbps), (high, rate_mbps)])
    ax.margins(0.04, 0.08)
    ax.set_ylabel(RATE_LABEL)
    lines = [parameter, _GAP.join(marks), _GAP.join(second)]
    style.as_typed(ax.set_xlabel("\n".join(filter(None, lines))))
    style.set_title(ax, f"The search along {parameter}")


def _draw_curve(
    ax: Axes, view: View, axes: list[list[float]], best: Points, split: list[tuple[float, ...]]
) -> None:
    (values,) = axes
    rows = [best.get((value,)) for value in values]
    rate, low, high = np.transpose(
        [(r.likely_rate_mbps, *r.likely_rate_ci_mbps) if r else [np.nan] * 3 for r in rows]
    )
    ax.fill_between(values, low, high, color=palette.INK, alpha=0.12, linewidth=0)
    ax.plot(values, rate, ".-", color=palette.INK, markersize=6 if len(values) < 60 else 2)
    ax.plot(split, [best[point].likely_rate_mbps for point in split], "x", color="black", ms=8)
    for name in beside_sweep(view):
        ax.axhline(view.rows()[name].likely_rate_mbps, **view.series(name).line("level"))
    point, row = next(iter(best.items()))
    ax.plot(*point, row.likely_rate_mbps, color=view.series(row.design).colour, **_STAR)
    ax.update_datalim([(value, row.likely_rate_mbps) for value in (values[0], values[-1])])
    ax.margins(0.04, 0.08)
    style.tidy(ax)


def _draw_map(
    ax: Axes, view: View, axes: list[list[float]], best: Points, split: list[tuple[float, ...]]
) -> None:
    """Give each value a cell of the same size, since a list of values need not be even."""
    across, up = ({value: place for place, value in enumerate(values)} for values in axes)
    rate = np.full((len(up), len(across)), np.nan)
    for (x, y), row in best.items():
        rate[up[y], across[x]] = row.likely_rate_mbps
    image = ax.imshow(rate, cmap="viridis", origin="lower", aspect="auto", interpolation="none")
    places = [across[x] for x, _ in split], [up[y] for _, y in split]
    size = min(7, 110 / max(rate.shape))
    ax.plot(*places, "X", color="white", markeredgecolor="black", markeredgewidth=0.4, ms=size)
    x, y = next(iter(best))
    ax.plot(across[x], up[y], color="white", **_STAR)
    for axis, values in zip((ax.xaxis, ax.yaxis), axes, strict=True):
        ticks = range(0, len(values), -(-len(values) // _MOST_TICKS))
        axis.set_ticks(ticks, [f"{values[tick]:.4g}" for tick in ticks], fontsize=9)
    style.add_colour_bar(ax, image, RATE_LABEL)


def _is_split(design: DesignRecord) -> bool:
    remarks = design.inspection["warnings"] + design.inspection["notes"]
    return any("beam is split" in text for text in remarks)


def _check(parameters: Sequence[str], known: list[str], most: int) -> None:
    if unknown := [name for name in parameters if name not in known]:
        raise PatterncraftError(f"'{unknown[0]}' was not varied. {suggest(unknown[0], known)}")
    if not 1 <= len(parameters) <= most:
        raise PatterncraftError(f"Name at most {most} of: {', '.join(known)}.")
