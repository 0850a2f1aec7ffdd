"""The designs' own patterns, drawn from their stored samples."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import View
from patterncraft.report.figures import patterns
from patterncraft.units import to_db


def patterns_section(view: View) -> Iterator[Block]:
    if wording.is_isotropic(view.main):
        return
    draw = partial(draw_cuts, view=view)
    charts = [
        Chart("polar", partial(draw, kind="polar"), height_in=3.55, polar=True),
        Chart("azimuth", partial(draw, kind="cartesian"), height_in=3.55),
    ]
    text = "Azimuth cuts are drawn at the level at which they were ranked."
    if ranked_cuts(view, "elevation")[0]:
        charts.append(Chart("elevation", partial(draw, kind="elevation"), 1, 2.3))
        if view.record.scenarios[view.main.scenario]["geometry"] == "2d":
            text += " The elevation cuts play no part in an azimuth-only run."
        else:
            text += (
                " Elevation cuts are as supplied, before any tilt by the tuning or the scenario."
            )
    yield Paragraphs([text], "small")
    yield ChartGroup(charts, [curve.series for curve in ranked_cuts(view, "azimuth")[0]])


def draw_cuts(ax: Axes, view: View, kind: str) -> None:
    curves, unit = ranked_cuts(view, "elevation" if kind == "elevation" else "azimuth")
    if not curves:
        raise PatterncraftError("None of these designs has an elevation cut.")
    patterns.CUT_DRAWERS[kind](ax, curves, unit)


def ranked_cuts(view: View, plane: str) -> tuple[list[patterns.Curve], str]:
    """Return the cuts and their unit. Azimuth cuts are at the level at which they were ranked."""
    curves = []
    for row in [*(view.rows()[name] for name in view.shown), view.baseline(view.main)]:
        if row and (design := view.design_of(row)):
            stored = design.cuts.elevation_db if plane == "elevation" else design.cuts.azimuth_db
            if stored:
                angle_deg, level_db = patterns.closed_cut(stored)
                zero_db = np.fmax.reduce(level_db) if plane == "elevation" else -to_db(row.scale)
                curves.append(patterns.Curve(view.series_of(row), angle_deg, level_db - zero_db))
    if plane == "elevation":
        return curves, "dB from peak"
    return curves, "dB, lossless" if view.gain_rule(view.main.scenario) == "lossless" else "dBi"
