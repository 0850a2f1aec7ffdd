"""Figures of patterns. The lines of the design with index 3 have ids that start ``design-3-``."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes

from patterncraft.antenna.analysis.lossless import mean_gain
from patterncraft.antenna.cone.reflector import cone_of
from patterncraft.antenna.lobes import SECTOR_EDGE_DEG
from patterncraft.antenna.pattern import RadiationPattern, analyse_azimuth, analyse_elevation
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.report.content import palette
from patterncraft.report.content.selection import Series
from patterncraft.report.figures import style
from patterncraft.units import FloatArray, to_db

Patterns = RadiationPattern | Sequence[RadiationPattern]
Scale = Literal["auto", "peak", "supplied", "lossless"]

_RANGE_DB = 40.0


class Curve(NamedTuple):
    series: Series
    x: FloatArray
    y: FloatArray


def plot_polar(
    patterns: Patterns,
    ax: Axes | None = None,
    *,
    scale: Scale = "auto",
    indices: Sequence[int] | None = None,
    legend: bool = True,
) -> Axes:
    """Draw azimuth cuts as seen from above, with boresight up.

    Parameters
    ----------
    patterns : RadiationPattern or list of them
        What to draw. `load_pattern` reads one from a file or a spec.
    ax : matplotlib.axes.Axes, optional
        Polar axes to draw on. By default a new figure is made.
    scale : {"auto", "peak", "supplied", "lossless"}, default "auto"
        ``peak`` draws dB from each pattern's own peak, and ``supplied`` the levels as read.
        ``lossless`` scales the azimuth cut to a mean linear gain of 1, as the default ranking does.
        ``auto`` draws dBi if every pattern has them, and is otherwise ``peak``.
    indices : list of int, optional
        The number of each pattern's colour and dash, so that it can keep them across figures. By
        default 0, 1, 2 and so on.
    legend : bool, default True
        Whether to name the patterns below the axes.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> panel = pc.ParabolicElement(beamwidth_deg=65)
    >>> pc.plot_polar([panel, pc.IdealSector()]).name
    'polar'
    """
    curves, unit = _cuts(patterns, indices, scale, "azimuth")
    return _draw_polar(ax or style.new_axes(polar=True), curves, unit, legend)


def plot_cartesian(
    patterns: Patterns,
    ax: Axes | None = None,
    *,
    scale: Scale = "auto",
    indices: Sequence[int] | None = None,
    legend: bool = True,
) -> Axes:
    """Draw azimuth cuts against the angle from boresight in degrees, positive to the left.

    Parameters
    ----------
    patterns : RadiationPattern or list of them
        What to draw. `load_pattern` reads one from a file or a spec.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    scale : {"auto", "peak", "supplied", "lossless"}, default "auto"
        ``peak`` draws dB from each pattern's own peak, and ``supplied`` the levels as read.
        ``lossless`` scales the azimuth cut to a mean linear gain of 1, as the default ranking does.
        ``auto`` draws dBi if every pattern has them, and is otherwise ``peak``.
    indices : list of int, optional
        The number of each pattern's colour and dash, so that it can keep them across figures. By
        default 0, 1, 2 and so on.
    legend : bool, default True
        Whether to name the patterns below the axes.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> panel = pc.ParabolicElement(beamwidth_deg=65)
    >>> pc.plot_cartesian(panel, scale="peak").get_ylabel()
    'Gain (dB from peak)'
    """
    curves, unit = _cuts(patterns, indices, scale, "azimuth")
    return _draw_cartesian(ax or style.new_axes(), curves, unit, legend)


def plot_elevation(
    patterns: Patterns,
    ax: Axes | None = None,
    *,
    scale: Scale = "auto",
    indices: Sequence[int] | None = None,
    legend: bool = True,
) -> Axes:
    """Draw elevation cuts from -90 to 90 degrees, of those patterns that have one.

    Parameters
    ----------
    patterns : RadiationPattern or list of them
        What to draw. `load_pattern` reads one from a file or a spec.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    scale : {"auto", "peak", "supplied", "lossless"}, default "auto"
        ``peak`` draws dB from each pattern's own peak, and ``supplied`` the levels as read.
        ``lossless`` scales the azimuth cut to a mean linear gain of 1, as the default ranking does.
        ``auto`` draws dBi if every pattern has them, and is otherwise ``peak``.
    indices : list of int, optional
        The number of each pattern's colour and dash, so that it can keep them across figures. By
        default 0, 1, 2 and so on.
    legend : bool, default True
        Whether to name the patterns below the axes.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> panel = pc.ParabolicElement(beamwidth_deg=65)
    >>> pc.plot_elevation(panel).get_ylabel()
    'Gain (dBi)'
    """
    curves, unit = _cuts(patterns, indices, scale, "elevation")
    return _draw_elevation(ax or style.new_axes(), curves, unit, legend)


def plot_cross_section(
    patterns: Patterns,
    ax: Axes | None = None,
    *,
    indices: Sequence[int] | None = None,
    legend: bool = True,
) -> Axes:
    """Draw the metal and the feed, in mm, of those patterns that are cones, with boresight up.

    Parameters
    ----------
    patterns : RadiationPattern or list of them
        What to draw. `load_pattern` reads one from a file or a spec.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    indices : list of int, optional
        The number of each pattern's colour and dash, so that it can keep them across figures. By
        default 0, 1, 2 and so on.
    legend : bool, default True
        Whether to name the patterns below the axes.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> cone = pc.load_pattern("cone:height_mm=30,taper_deg=20")
    >>> pc.plot_cross_section(cone).get_xlabel()
    'Distance from the axis (mm)'
    """
    cones = [(i, p.name, cone) for i, p in _numbered(patterns, indices) if (cone := cone_of(p))]
    if not cones:
        raise PatterncraftError("Only a cone has a cross-section, and none of these is one.")
    ax = ax or style.new_axes()
    curves = []
    for index, name, cone in cones:
        arm = np.array([(0.0, 1.0), (0.5, 1.0)]) * (cone.dipole_mm.length, cone.feed_height_mm)
        lines = [*cone.outline_mm(), arm] if cone.has_dipole else cone.outline_mm()
        half = np.vstack([np.vstack([line, [np.nan] * 2]) for line in lines])
        curves.append(Curve(Series.of_design(name, index), *np.vstack([half, half * [-1, 1]]).T))
        feed_id = f"design-{index}-feed"
        ax.plot(0.0, cone.feed_height_mm, "o", color=palette.colour(index), gid=feed_id)
    _draw(ax, curves, "outline", legend)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(xlabel="Distance from the axis (mm)", ylabel="Height towards boresight (mm)")
    style.set_title(ax, "Cross-section (the dot is the feed)")
    return ax


def overview(
    patterns: Sequence[RadiationPattern], below: Sequence[Callable[[Axes], None]] = ()
) -> Figure:
    """Return one figure with every kind of plot that these patterns allow, and one legend.

    The plots ``below`` make a row of their own.
    """
    plots = [plot_polar, plot_cartesian]
    if any(pattern.has_elevation for pattern in patterns):
        plots.append(plot_elevation)
    has_cone = any(cone_of(pattern) for pattern in patterns)
    rows, columns = (2, 2) if has_cone else (1, len(plots))
    heights_in = [5.0 * rows, 3.0] if below else [5.0 * rows]
    figure = style.new_figure(5.2 * columns, sum(heights_in) + 0.4 + 0.08 * len(patterns))
    parts = figure.add_gridspec(len(heights_in), 1, height_ratios=heights_in)
    grid = parts[0].subgridspec(rows, columns)
    for place, plot in zip((1, 3, 4) if has_cone else (1, 2, 3), plots, strict=False):
        plot(patterns, figure.add_subplot(grid[place - 1], polar=place == 1), legend=False)
    if has_cone:
        plot_cross_section(patterns, figure.add_subplot(grid[1]), legend=False)
    if below:
        row = parts[1].subgridspec(1, len(below))
        for place, draw in enumerate(below):
            draw(figure.add_subplot(row[place]))
    names = [pattern.name for pattern in patterns]
    labels = [
        f"{mhz:g} MHz: {p.name}"
        if names.count(p.name) > 1 and (mhz := p.info.frequency_mhz)
        else p.name
        for p in patterns
    ]
    style.add_legend(figure, figure.axes[0].get_lines(), labels)
    return figure


def closed_cut(levels_db: list[float | None]) -> tuple[FloatArray, FloatArray]:
    """Return a stored cut from -180 to 180 degrees, both included."""
    return np.linspace(-180, 180, len(levels_db) + 1), np.array([*levels_db, levels_db[0]], float)


def orient(ax: Axes, low: float, high: float) -> None:
    """Turn polar axes so that boresight is up, and shade the sector between two radii."""
    if not isinstance(ax, PolarAxes):
        raise PatterncraftError('This figure needs polar axes: add_subplot(projection="polar").')
    sector = np.radians(np.linspace(-SECTOR_EDGE_DEG, SECTOR_EDGE_DEG, 61))
    ax.fill_between(sector, low, high, color=palette.SECTOR_COLOUR, zorder=0)
    ax.set_theta_zero_location("N")
    ticks_deg = np.arange(0, 360, 30)
    ax.set_thetagrids(ticks_deg, [f"{tick - 360 * (tick > 180)}°" for tick in ticks_deg])
    ax.set_rlabel_position(-8)


def _draw_polar(ax: Axes, curves: Sequence[Curve], unit: str, legend: bool = False) -> Axes:
    low_db, high_db = limits_db(curves)
    orient(ax, low_db, high_db)
    curves = [c._replace(x=np.radians(c.x), y=np.maximum(c.y, low_db)) for c in curves]
    _draw(ax, curves, "polar", legend)
    ax.set_yticks(np.arange(10 * np.floor(low_db / 10) + 10, high_db - 3, 10))
    ax.set_ylim(low_db, high_db)
    style.set_title(ax, f"Azimuth cut ({unit})")
    return ax


def _draw_cartesian(ax: Axes, curves: Sequence[Curve], unit: str, legend: bool = False) -> Axes:
    ax.axvspan(-SECTOR_EDGE_DEG, SECTOR_EDGE_DEG, color=palette.SECTOR_COLOUR, zorder=0)
    _draw(ax, curves, "azimuth", legend)
    ax.set(xlim=(-180, 180), xticks=range(-180, 181, 60), ylim=limits_db(curves))
    ax.set(xlabel="Azimuth (degrees, positive to the left)", ylabel=f"Gain ({unit})")
    style.set_title(ax, f"Azimuth cut, ±{SECTOR_EDGE_DEG:g}° shaded")
    return ax


def _draw_elevation(ax: Axes, curves: Sequence[Curve], unit: str, legend: bool = False) -> Axes:
    ax.axvline(0.0, color="#777777", linewidth=0.8)
    _draw(ax, curves, "elevation", legend)
    ax.set(xlim=(-90, 90), xticks=range(-90, 91, 30), ylim=limits_db(curves))
    ax.set(xlabel="Elevation (degrees, negative below the horizon)", ylabel=f"Gain ({unit})")
    style.set_title(ax, "Elevation cut")
    return ax


CUT_DRAWERS = {"polar": _draw_polar, "cartesian": _draw_cartesian, "elevation": _draw_elevation}


def _numbered(
    patterns: Patterns, indices: Sequence[int] | None
) -> list[tuple[int, RadiationPattern]]:
    patterns = list(patterns) if isinstance(patterns, Iterable) else [patterns]
    if not patterns or not all(isinstance(pattern, RadiationPattern) for pattern in patterns):
        raise PatterncraftError(
            "Give one pattern or a list of them. load_pattern() reads a spec, and plot_cuts() "
            "draws a result's patterns."
        )
    return list(zip(range(len(patterns)) if indices is None else indices, patterns, strict=True))


def _cuts(
    patterns: Patterns, indices: Sequence[int] | None, scale: Scale, plane: str
) -> tuple[list[Curve], str]:
    """Return curves of dB against degrees, and the unit of their levels."""
    if scale not in get_args(Scale):
        raise PatterncraftError(f"There is no scale {scale!r}. {suggest(scale, get_args(Scale))}")
    numbered = _numbered(patterns, indices)
    is_absolute = all(pattern.info.level != "relative" for _, pattern in numbered)
    if scale == "auto":
        scale = "supplied" if is_absolute else "peak"
    curves = []
    for index, pattern in numbered:
        trace = analyse_azimuth(pattern) if plane == "azimuth" else analyse_elevation(pattern)
        if trace is None:
            continue
        zero_db = trace.highest_db if scale == "peak" else 0.0
        if scale == "lossless" and np.isnan(zero_db := float(to_db(mean_gain(pattern)))):
            raise PatterncraftError(
                f"{pattern.name} covers only part of the circle, so it has no lossless scale."
            )
        angle_deg, level_db = np.r_[trace.angle_deg, 180.0], trace.level_db - zero_db
        series = Series.of_design(pattern.name, index)
        curves.append(Curve(series, angle_deg, np.r_[level_db, level_db[0]]))
    if not curves:
        raise PatterncraftError("None of these patterns has an elevation cut.")
    units = {"peak": "dB from peak", "lossless": "dB, lossless"}
    return curves, units.get(scale, "dBi" if is_absolute else "dB as supplied")


def limits_db(curves: Sequence[Curve]) -> tuple[float, float]:
    """Return limits that show 40 dB of the strongest pattern, and 20 of the weakest."""
    peaks_db = [float(np.fmax.reduce(curve.y)) for curve in curves]
    low_db = min(max(peaks_db) - _RANGE_DB, min(peaks_db) - _RANGE_DB / 2)
    return 5.0 * round(low_db / 5), max(peaks_db) + 2.0


def _draw(ax: Axes, curves: Sequence[Curve], kind: str, legend: bool) -> None:
    lines = [ax.plot(x, y, **series.line(kind))[0] for series, x, y in curves]
    style.tidy(ax)
    if legend:
        style.add_legend(ax, lines, [curve.series.label for curve in curves])
