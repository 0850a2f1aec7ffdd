"""Putting charts on figures, the same way for the page, the PDF and files of their own."""

import contextlib
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from patterncraft.report.content import palette
from patterncraft.report.content.blocks import FULL_WIDTH_IN, Chart
from patterncraft.report.content.selection import Series
from patterncraft.report.figures import style

_PAD_IN = 0.1


@contextlib.contextmanager
def report_style() -> Iterator[None]:
    """Draw regardless of the user's Matplotlib settings, and without a warning for each glyph."""
    own = {"axes.labelsize": 9.5, "axes.formatter.useoffset": False}
    with matplotlib.style.context(["default", own]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _blank_figure(width_in: float, height_in: float) -> Figure:
    figure = Figure(figsize=(width_in, height_in))
    FigureCanvasAgg(figure)
    return figure


def chart_figure(
    chart: Chart, legend: Sequence[Series] = (), page_width_in: float = FULL_WIDTH_IN
) -> Figure:
    """Return a chart as a figure of its own, above its legend."""
    width_in = chart.width_share * page_width_in
    figure = _blank_figure(width_in, chart.height_in + _legend_height_in(legend, width_in))
    _draw_at_top(chart, figure)
    if legend:
        add_series_legend(figure, legend, loc="lower center")
    return figure


def title_of(figure: Figure) -> str:
    return " ".join(figure.axes[0].get_title().split())


def _draw_at_top(chart: Chart, figure: Figure) -> None:
    """Draw a chart, labels included, in its box at the top of a figure.

    One measurement of the labels does that, in a quarter of the time of a layout engine.
    """
    width_in, height_in = figure.get_size_inches()
    box = Bbox.from_bounds(0, height_in - chart.height_in, width_in, chart.height_in)
    box = box.padded(-_PAD_IN).transformed(figure.dpi_scale_trans)
    to_figure = figure.transFigure.inverted()
    ax = figure.add_axes(box.transformed(to_figure).bounds, polar=chart.polar)
    chart.draw(ax)
    whole = ax.get_tightbbox(for_layout_only=True) or ax.bbox
    inner = Bbox(box.get_points() - (whole.get_points() - ax.bbox.get_points()))
    ax.set_position(inner.transformed(to_figure))


def add_series_legend(owner: Axes | Figure, legend: Sequence[Series], **options: Any) -> Legend:
    handles = [Line2D([], [], **palette.stroke(series.colour, series.dashes)) for series in legend]
    return style.add_legend(owner, handles, [series.label for series in legend], **options)


def _legend_height_in(legend: Sequence[Series], width_in: float) -> float:
    if not legend:
        return 0.0
    figure = _blank_figure(width_in, 1)
    drawn = add_series_legend(figure, legend, loc="center")
    return drawn.get_window_extent().height / figure.dpi + _PAD_IN
