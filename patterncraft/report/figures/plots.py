"""The public figures of a result. Each takes optional axes, and returns the axes it drew on.

``designs`` names those to draw: by default all of up to 12, and else 7 leaders. ``where`` picks
among combinations by ``scenario``, ``setting``, ``precoder``, ``power`` or ``pilot_reuse``. A
figure of one combination shows the first that matches.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes

from patterncraft.errors import PatterncraftError, suggest
from patterncraft.report.content import wording
from patterncraft.report.content.selection import OMNI, Series, View
from patterncraft.report.figures import designs as design_figures
from patterncraft.report.figures import exploration as search_figures
from patterncraft.report.figures import rates as rate_figures
from patterncraft.report.figures import style
from patterncraft.report.figures.drawing import add_key
from patterncraft.report.figures.patterns import CUT_DRAWERS

if TYPE_CHECKING:
    from patterncraft.result import Result

Names = str | Iterable[str] | None


def plot_ranking(
    result: "Result", ax: Axes | None = None, *, designs: Names = None, **where: Any
) -> Axes:
    """Draw 95%-likely rates as bars with their intervals, beside Omni's."""
    return _plot(ax, rate_figures.draw_ranking, _view(result, designs, where))


def plot_cuts(
    result: "Result",
    ax: Axes | None = None,
    *,
    kind: str = "polar",
    designs: Names = None,
    **where: Any,
) -> Axes:
    """Draw the cuts as they were ranked: ``polar``, ``cartesian`` or ``elevation``."""
    _require("kind", kind, CUT_DRAWERS)
    view = _view(result, designs, where)
    if kind == "elevation":
        view.shown = [name for name in view.shown if view.designs[name].cuts.elevation_db]
    return _plot(ax, design_figures.draw_cuts, view, kind, key=view.key, polar=kind == "polar")


def plot_cdf(
    result: "Result",
    ax: Axes | None = None,
    *,
    quantity: str = "rate_mbps",
    tail: bool = False,
    designs: Names = None,
    **where: Any,
) -> Axes:
    """Draw a distribution over users, for several designs or for one in several combinations.

    ``quantity`` is ``rate_mbps``, ``signal_db`` or ``coherent_db``, of which ``tail`` shows the
    lowest 15%; or, after a run with ``coverage``, ``coupling_gain_db`` or ``geometry_sinr_db``.
    """
    _require("quantity", quantity, [*rate_figures.DISTRIBUTIONS, *rate_figures.COVERAGE])
    view = _view(result, designs, where)
    if quantity in rate_figures.COVERAGE:
        return _plot(ax, rate_figures.draw_coverage, view, quantity, key=view.key)
    is_one_design = len(view.shown) == 1 and len(view.verdicts) > 1
    overlay = view.across_combinations()[0] if is_one_design else view.across_designs()
    return _plot(ax, rate_figures.draw_cdf, view, overlay, quantity, tail, key=overlay.key)


def plot_combinations(
    result: "Result",
    ax: Axes | None = None,
    *,
    kind: str = "rate",
    designs: Names = None,
    **where: Any,
) -> Axes:
    """Draw each design's ``rate`` or ``rank`` in each of up to 30 combinations."""
    _require("kind", kind, ("rate", "rank"))
    view = _view(result, designs, where)
    if kind == "rank":
        return _plot(ax, rate_figures.draw_ranks, view)
    return _plot(ax, rate_figures.draw_combinations, view, key=[*view.families().values(), OMNI])


def plot_band(result: "Result", ax: Axes | None = None, **where: Any) -> Axes:
    """Draw rate against frequency, after a run with ``band``."""
    view = _view(result, None, where)
    return _plot(ax, rate_figures.draw_band, view, key=list(view.families().values()))


def plot_sweep(
    result: "Result", ax: Axes | None = None, *, parameters: Names = None, **where: Any
) -> Axes:
    """Draw a curve over one parameter or a map over two, at the best values of any others."""
    view = _view(result, None, where)
    names = [parameters] if isinstance(parameters, str) else list(parameters or ())
    names = names or search_figures.swept(view)[:2]
    key = [view.series(name) for name in search_figures.beside_sweep(view) if len(names) == 1]
    return _plot(ax, search_figures.draw_sweep, view, names, key=key)


def plot_optimum(result: "Result", ax: Axes | None = None, *, parameter: str | None = None) -> Axes:
    """Draw a search's trials against a parameter, with the winner and its tolerance."""
    view = _view(result, None, {})
    first = next(iter(view.record.optimum.parameters)) if view.record.optimum else ""
    return _plot(ax, search_figures.draw_optimum, view, parameter or first)


def plot_worst_users(
    result: "Result", ax: Axes | None = None, *, design: str | None = None, **where: Any
) -> Axes:
    """Map where in the cell the worst 5% of users are; by default, with the winner."""
    view = _view(result, None, where)
    series, row = _view(result, design or view.main.winner, where).across_designs().curves[0]
    return _plot(ax, design_figures.draw_worst_users, view, row, series.label)


def plot_explanation(
    result: "Result", ax: Axes | None = None, *, design: str | None = None, **where: Any
) -> Axes:
    """Draw where more gain would help a design, after a run with ``explain``. Axes are polar."""
    view = _view(result, design, where)
    name = view.shown[0] if design else view.main.winner
    for found in wording.rows_of(view.record.explanations, view.main):
        if found.design == name:
            return _plot(ax, design_figures.draw_explanation, view, found, polar=True)
    raise PatterncraftError(f"{name} is not explained here. explain=True covers the 8 leaders.")


def plot_published(result: "Result", ax: Axes | None = None) -> Axes:
    """Draw how far our rates are from those that the study lists under ``published``."""
    return _plot(ax, rate_figures.draw_published, _view(result, None, {}))


def _view(result: "Result", designs: Names, where: dict[str, Any]) -> View:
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
    key: Sequence[Series] = (),
    polar: bool = False,
) -> Axes:
    ax = ax or style.new_axes(polar=polar)
    draw(ax, *arguments)
    if key:
        add_key(ax, key)
    return ax
