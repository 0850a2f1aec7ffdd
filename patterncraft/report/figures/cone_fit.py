"""A fitted cone beside its prototypes: each cut with the model's, and the residual below."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from patterncraft.antenna.cone.fitting.fit import ConeFit, CutFit
from patterncraft.antenna.cone.fitting.residuals import FLOOR_DB, STEP_DEG
from patterncraft.report.content import palette
from patterncraft.report.figures import style

_COLUMNS = 3
_DEPTH_DB = 35.0


def fit_figure(fit: ConeFit) -> Figure:
    columns, rows = min(len(fit.cuts), _COLUMNS), math.ceil(len(fit.cuts) / _COLUMNS)
    figure = style.new_figure(max(4.4 * columns, 6.0), 4.4 * rows + 0.4)
    grid = figure.add_gridspec(2 * rows, columns, height_ratios=[2.4, 1] * rows)
    limit_db = 1.1 * max(1.0, *(abs(cut.residual_db).max() for cut in fit.cuts))
    for index, cut in enumerate(fit.cuts):
        row, column = divmod(index, columns)
        levels = figure.add_subplot(grid[2 * row, column])
        _draw_levels(levels, cut)
        _draw_residual(figure.add_subplot(grid[2 * row + 1, column], sharex=levels), cut, limit_db)
    labels = ["Prototype", "Fitted cone", f"Cone less prototype, with a floor at {FLOOR_DB:g} dB"]
    style.add_legend(figure, [*figure.axes[0].lines, figure.axes[1].lines[0]], labels, ncols=3)
    return figure


def _draw_levels(ax: Axes, cut: CutFit) -> None:
    peak_db = cut.cut_db.max()
    ax.plot(cut.azimuth_deg, cut.cut_db - peak_db, ".", color=palette.colour(0), markersize=4)
    ax.plot(*_broken_at_holes(cut, cut.model_db - peak_db), color=palette.colour(1), linewidth=1.5)
    ax.set(xlim=(-180, 180), xticks=range(-180, 181, 60), ylabel="dB from the prototype's peak")
    ax.set_ylim(
        bottom=max(ax.get_ylim()[0], -_DEPTH_DB), top=max(cut.model_db.max() - peak_db, 0) + 2
    )
    wall = f"{cut.model.height_mm:g} mm, {cut.model.taper_deg:g}°"
    title = f"{style.wrapped(cut.prototype.pattern.name)}\n{wall}: {cut.rms_db:.2f} dB rms"
    style.as_typed(ax.set_title(title, fontsize=10))
    ax.tick_params(labelbottom=False)
    style.tidy(ax)


def _draw_residual(ax: Axes, cut: CutFit, limit_db: float) -> None:
    ax.plot(*_broken_at_holes(cut, cut.residual_db), color=palette.colour(2), linewidth=1.2)
    ax.set(ylim=(-limit_db, limit_db), xlabel="Azimuth, degrees", ylabel="Residual, dB")
    style.tidy(ax)


def _broken_at_holes(cut: CutFit, values: np.ndarray) -> list[np.ndarray]:
    holes = np.flatnonzero(np.diff(cut.azimuth_deg) > 1.5 * STEP_DEG) + 1
    return [np.insert(series, holes, np.nan) for series in (cut.azimuth_deg, values)]
