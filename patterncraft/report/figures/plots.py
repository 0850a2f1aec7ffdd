"""The public figures of a result. Each takes optional axes, and returns the axes it drew on."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from matplotlib.axes import Axes

from patterncraft.errors import PatterncraftError, suggest
from patterncraft.report.content import wording
from patterncraft.report.content.selection import Series, View
from patterncraft.report.figures import (
    datasheet,
    distributions,
    exploration,
    maps,
    ranking,
    style,
    tuning,
)
from patterncraft.report.figures.explanations import draw_explanation
from patterncraft.report.figures.layout import add_series_legend
from patterncraft.report.figures.patterns import CUT_DRAWERS
from patterncraft.report.figures.worst_users import draw_worst_users
from patterncraft.study.results.record import Record

Names = str | Iterable[str] | None


class Result(Protocol):
    """What a figure needs of `patterncraft.Result`, which stands a layer above this one."""

    _record: Record


def plot_ranking(
    result: Result, ax: Axes | None = None, *, designs: Names = None, **where: Any
) -> Axes:
    """Draw each design's 95%-likely rate in Mbit/s as a bar, with its 95% interval.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    designs : str or list of str, optional
        The names of the designs to draw. By default all of up to 12, or else the 7 leaders.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.rank(["arp-1", "arp-3"], rings=1, drops=5)
    >>> pc.plot_ranking(result).get_xlabel()
    '95%-likely rate (Mbit/s)'
    """
    return _plot(ax, ranking.draw_ranking, _view(result, designs, where))


def plot_cuts(
    result: Result,
    ax: Axes | None = None,
    *,
    kind: str = "polar",
    designs: Names = None,
    **where: Any,
) -> Axes:
    """Draw the designs' cuts: in azimuth at the level at which they were ranked, or in elevation.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made. They must be polar for
        ``kind="polar"``.
    kind : {"polar", "cartesian", "elevation"}, default "polar"
        The first two draw the azimuth cut. The last draws the elevation cut in dB from its peak.
    designs : str or list of str, optional
        The names of the designs to draw. By default all of up to 12, or else the 7 leaders.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.rank(["arp-1", "arp-3"], rings=1, drops=5)
    >>> pc.plot_cuts(result, kind="cartesian").get_ylabel()
    'Gain (dB, lossless)'
    """
    _require("kind", kind, CUT_DRAWERS)
    view = _view(result, designs, where)
    curves, _ = datasheet.ranked_cuts(view, "elevation" if kind == "elevation" else "azimuth")
    legend = [curve.series for curve in curves]
    return _plot(ax, datasheet.draw_cuts, view, kind, legend=legend, polar=kind == "polar")


def plot_cdf(
    result: Result,
    ax: Axes | None = None,
    *,
    quantity: str = "rate_mbps",
    tail: bool = False,
    designs: Names = None,
    **where: Any,
) -> Axes:
    """Draw a cumulative distribution over users.

    It shows several designs in one combination, or one design in several combinations.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    quantity : str, default "rate_mbps"
        ``rate_mbps``, ``sinr_db``, or ``signal_db`` or ``coherent_db`` (coherent interference)
        relative to the noise. For the designs whose coverage was stored, also
        ``coupling_gain_db``, ``geometry_sinr_db`` or ``geometry_sir_db``.
    tail : bool, default False
        Whether to show only the lowest 15% of users. Coverage curves are always drawn whole.
    designs : str or list of str, optional
        The names of the designs to draw. By default all of up to 12, or else the 7 leaders.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.rank(["arp-1", "arp-3"], rings=1, drops=5)
    >>> pc.plot_cdf(result, tail=True).get_xlabel()
    'Rate (Mbit/s)'
    """
    _require("quantity", quantity, [*distributions.DISTRIBUTIONS, *distributions.COVERAGE])
    view = _view(result, designs, where)
    if quantity in distributions.COVERAGE:
        legend = [series for series, _ in distributions.coverages(view)]
        return _plot(ax, distributions.draw_coverage, view, quantity, legend=legend)
    is_one_design = len(view.shown) == 1 and len(view.verdicts) > 1
    overlay = view.across_combinations()[0] if is_one_design else view.across_designs()
    return _plot(ax, distributions.draw_cdf, view, overlay, quantity, tail, legend=overlay.legend)


def plot_combinations(
    result: Result,
    ax: Axes | None = None,
    *,
    kind: str = "rate",
    designs: Names = None,
    **where: Any,
) -> Axes:
    """Draw how each design fares in each of up to 30 combinations.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    kind : {"rate", "rank"}, default "rate"
        Whether to draw the 95%-likely rate in Mbit/s, or the place in the ranking.
    designs : str or list of str, optional
        The names of the designs to draw. By default all of up to 12, or else the 7 leaders.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.rank(["arp-1", "arp-3"], setting="secmp,compsec", rings=1, drops=5)
    >>> ax = pc.plot_combinations(result, kind="rank")
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['SecMP', 'CoMPSec']
    """
    _require("kind", kind, ("rate", "rank"))
    view = _view(result, designs, where)
    if kind == "rank":
        return _plot(ax, ranking.draw_ranks, view)
    return _plot(ax, ranking.draw_combinations, view, legend=ranking.combinations_legend(view))


def plot_band(result: Result, ax: Axes | None = None, **where: Any) -> Axes:
    """Draw the 95%-likely rate in Mbit/s against frequency in MHz, after a run with ``band``.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> import pandas as pd
    >>> rows = [(f, a, -abs(a) * f / 9000) for f in (1800, 1900) for a in range(-180, 180, 5)]
    >>> table = pd.DataFrame(rows, columns=["freq (MHz)", "angle (deg)", "gain (dB)"])
    >>> table.to_csv("band.csv", index=False)
    >>> result = pc.rank("band.csv", band=True, rings=1, drops=5)
    >>> pc.plot_band(result).lines[0].get_xdata().tolist()
    [1800.0, 1900.0]
    """
    view = _view(result, None, where)
    return _plot(ax, ranking.draw_band, view, legend=list(view.families().values()))


def plot_sweep(
    result: Result, ax: Axes | None = None, *, parameters: Names = None, **where: Any
) -> Axes:
    """Draw a sweep's 95%-likely rate in Mbit/s: a curve over one parameter, or a map over two.

    Each point takes the best values of the parameters that are not shown.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    parameters : str or list of str, optional
        One or two of the swept parameters. By default the first two that take several values.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.sweep("3gpp", {"beamwidth_deg": [65, 90, 120]}, rings=1, drops=5)
    >>> pc.plot_sweep(result).get_title()
    'Rate against beamwidth_deg'
    """
    view = _view(result, None, where)
    names = [parameters] if isinstance(parameters, str) else list(parameters or ())
    names = names or exploration.swept(view)[:2]
    legend = [view.series(name) for name in exploration.beside_sweep(view) if len(names) == 1]
    return _plot(ax, exploration.draw_sweep, view, names, legend=legend)


def plot_optimum(result: Result, ax: Axes | None = None, *, parameter: str | None = None) -> Axes:
    """Draw a search's trials against one parameter, with the best design and its tolerance.

    Parameters
    ----------
    result : Result
        What `optimize` returned, or `load_result` read of it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    parameter : str, optional
        One of the parameters that were varied. By default the first.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.optimize("3gpp", {"beamwidth_deg": (60, 120, 30)}, rings=1, drops=5)
    >>> pc.plot_optimum(result).get_title()
    'The search along beamwidth_deg'
    """
    view = _view(result, None, {})
    first = next(iter(view.record.optimum.parameters)) if view.record.optimum else ""
    return _plot(ax, exploration.draw_optimum, view, parameter or first)


def plot_tuning(
    result: Result,
    ax: Axes | None = None,
    *,
    option: str | None = None,
    designs: Names = None,
    **where: Any,
) -> Axes:
    """Draw each design's 95%-likely rate in Mbit/s against an option that ``tune`` varied.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    option : str, optional
        One of the tuned options, such as ``downtilt_deg``. By default the first.
    designs : str or list of str, optional
        The names of the designs to draw. By default all of up to 12, or else the 7 leaders.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> tilts = {"downtilt_deg": "0:12:6"}
    >>> result = pc.rank("3gpp", tune=tilts, geometry="3d", rings=1, drops=5)
    >>> pc.plot_tuning(result).get_title()
    'Rate against mechanical downtilt'
    """
    view = _view(result, designs, where)
    option = option or next(iter(tuning.tuned_options(view)), "")
    legend = [series for series, _, _ in tuning.tuned_designs(view)]
    return _plot(ax, tuning.draw_tuning, view, option, legend=legend)


def plot_map(result: Result, ax: Axes | None = None, *, kind: str = "rate", **where: Any) -> Axes:
    """Map a site list, or the winner's results over its area, in km east and north.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    kind : {"rate", "sinr", "gain", "load", "sites"}, default "rate"
        The users' geometric mean rate in Mbit/s, their mean SINR in dB, the gain in that rate over
        the baseline, the mean number of users of each sector, or the sites alone.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> import pandas as pd
    >>> rows = [(f"S{x}{y}", 500 * x, 500 * y, 30, 0) for x in range(4) for y in range(4)]
    >>> table = pd.DataFrame(rows, columns=["site", "x_m", "y_m", "height_m", "azimuth_deg"])
    >>> table.to_csv("sites.csv", index=False)
    >>> result = pc.rank("arp-3", sites="sites.csv", drops=5)
    >>> pc.plot_map(result, kind="sinr").get_xlabel()
    'East (km)'
    """
    _require("kind", kind, maps.KINDS)
    return _plot(ax, maps.draw_map, _view(result, None, where), kind)


def plot_worst_users(
    result: Result, ax: Axes | None = None, *, design: str | None = None, **where: Any
) -> Axes:
    """Map where in a cell the 5% of users with the lowest rates stand.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    design : str, optional
        The name of the design to draw. By default the winner.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.rank(["arp-1", "arp-3"], rings=1, drops=5)
    >>> pc.plot_worst_users(result, design="ARP-1").get_title()
    'ARP-1 (reconstruction)'
    """
    view = _view(result, None, where)
    series, row = _view(result, design or view.main.winner, where).across_designs().curves[0]
    return _plot(ax, draw_worst_users, view, row, series.label)


def plot_explanation(
    result: Result, ax: Axes | None = None, *, design: str | None = None, **where: Any
) -> Axes:
    """Draw in which directions 1 dB more gain would help a design, after a run with ``explain``.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        Polar axes to draw on. By default a new figure is made.
    design : str, optional
        The name of the design to draw. By default the winner.
    **where
        Picks among the result's combinations by ``scenario``, ``setting``, ``precoder``, ``power``
        or ``pilot_reuse``. A figure of one combination shows the first that matches.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.rank("arp-3", explain=True, rings=1, drops=5)
    >>> len(pc.plot_explanation(result).patches)  # a bar for each 10 degrees
    36
    """
    view = _view(result, design, where)
    name = view.shown[0] if design else view.main.winner
    for found in wording.rows_of(view.record.explanations, view.main):
        if found.design == name:
            return _plot(ax, draw_explanation, view, found, polar=True)
    raise PatterncraftError(f"{name} is not explained here. explain=True covers the 8 leaders.")


def plot_published(result: Result, ax: Axes | None = None) -> Axes:
    """Draw how far our rates are from those that the study lists under ``published``.

    Parameters
    ----------
    result : Result
        What `rank`, `run`, `sweep`, `optimize` or `load_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import patterncraft as pc
    >>> value = {"design": "arp-3", "quantity": "likely_rate_mbps", "value": 1.42}
    >>> published = {"source": "the paper", "values": [value]}
    >>> result = pc.rank("arp-3", published=published, rings=1, drops=5)
    >>> pc.plot_published(result).get_title()
    'Against the paper'
    """
    return _plot(ax, ranking.draw_published, _view(result, None, {}))


def _view(result: Result, designs: Names, where: dict[str, Any]) -> View:
    if not hasattr(result, "_record"):
        raise PatterncraftError("Give a Result, as rank() and load_result() return.")
    return View(result._record, designs, **where)


def _require(option: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise PatterncraftError(f"There is no {option} '{value}'. {suggest(value, choices)}")


def _plot(
    ax: Axes | None,
    draw: Callable[..., None],
    *arguments: Any,
    legend: Sequence[Series] = (),
    polar: bool = False,
) -> Axes:
    ax = ax or style.new_axes(polar=polar)
    draw(ax, *arguments)
    if legend:
        add_series_legend(ax, legend)
    return ax
