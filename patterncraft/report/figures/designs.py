"""Drawing a result's designs: their cuts, their worst users, and where more gain would help."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import palette, wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import Series, View
from patterncraft.report.figures import patterns, style
from patterncraft.study.results.record import Explanation, Row
from patterncraft.units import FloatArray, to_db

_CORNERS = np.exp(1j * np.radians(np.arange(0, 360, 60)))
# Radii in the explanation: the pattern fills the disc to 1, and bars stand on a ring around it.
_RING, _TALLEST_BAR = 1.55, 0.5
_PATTERN_RANGE_DB = 30.0
_MOST_MAPS = 8


def patterns_section(view: View) -> Iterator[Block]:
    if wording.is_isotropic(view.main):
        return
    draw = partial(draw_cuts, view=view)
    charts = [
        Chart("polar", partial(draw, kind="polar"), height_in=3.55, polar=True),
        Chart("azimuth", partial(draw, kind="cartesian"), height_in=3.55),
    ]
    text = "Azimuth cuts are drawn at the level at which they were ranked."
    if any(view.designs[name].cuts.elevation_db for name in view.shown):
        charts.append(Chart("elevation", partial(draw, kind="elevation"), 1, 2.3))
        if view.record.scenarios[view.main.scenario]["geometry"] == "2d":
            text += " The elevation cuts play no part in an azimuth-only run."
        else:
            text += " They leave out any downtilt that the scenario adds."
    yield Paragraphs([text], "small")
    yield ChartGroup(charts, view.legend)


def worst_users_section(view: View) -> Iterator[Block]:
    text = (
        "A cell from above, with its arrays as dots. Each square shows how many of its users are "
        "among the network's worst 5%; an even spread would be 5% everywhere."
    )
    yield Paragraphs([text + f" For {view.caption(view.main)}." * bool(view.varying)], "small")
    charts = []
    for number, (series, row) in enumerate(_mapped_rows(view), 1):
        draw = partial(draw_worst_users, view=view, row=row, title=series.label)
        charts.append(Chart(f"worst-users-{number}", draw, 0.25, 2.9, group=series.group))
    yield ChartGroup(charts)


def explanations_section(view: View) -> Iterator[Block]:
    charts = []
    for number, found in enumerate(wording.rows_of(view.record.explanations, view.main), 1):
        draw = partial(draw_explanation, view=view, found=found)
        chart = Chart(f"explanation-{number}", draw, 0.5, 4.6, polar=True)
        remark = " ".join(wording.explanation(found))
        charts.append(chart._replace(group=view.series(found.design).group, remark=remark))
    if charts:
        text = (
            "Each bar is the change in the 95%-likely rate when one slice of azimuth gets 1 dB "
            "more, at the same total power. Inside the ring is the top 30 dB of the azimuth cut."
        )
        if view.varying:
            text += f" For {view.caption(view.main)}; explanations.csv has every combination."
        yield Paragraphs([text], "small")
        yield ChartGroup(charts)


def draw_cuts(ax: Axes, view: View, kind: str) -> None:
    """Draw azimuth cuts at the level at which they were ranked, or elevation cuts."""
    curves = []
    for name in view.shown:
        cuts = view.designs[name].cuts
        if stored := cuts.elevation_db if kind == "elevation" else cuts.azimuth_db:
            angle_deg, level_db = _closed(stored)
            if kind == "elevation":
                level_db -= np.fmax.reduce(level_db)
            else:
                level_db += to_db(view.rows()[name].scale)
            curves.append(patterns.Curve(view.index[name], view.labels[name], angle_deg, level_db))
    if not curves:
        raise PatterncraftError("None of these designs has an elevation cut.")
    unit = "dB, lossless" if view.record.gain == "lossless" else "dBi"
    patterns.CUT_DRAWERS[kind](ax, curves, "dB from peak" if kind == "elevation" else unit)


def _mapped_rows(view: View) -> list[tuple[Series, Row]]:
    """Return the rows whose cells a report maps: the first designs, and the benchmark."""
    curves = view.across_designs().curves
    return curves if len(curves) <= _MOST_MAPS else [*curves[: _MOST_MAPS - 1], curves[-1]]


def draw_worst_users(ax: Axes, view: View, row: Row, title: str) -> None:
    """Map one row's cell, on the colour scale that its combination's maps share."""
    peers = [_shares(peer) for _, peer in _mapped_rows(view)]
    top = np.ceil(10 * np.nanpercentile(peers, 99)) / 10 or 0.1
    image = ax.imshow(_shares(row), "OrRd", origin="lower", extent=(-1, 1, -1, 1))
    image.set(clim=(0, top), interpolation="none")
    outline = np.c_[_CORNERS.real, _CORNERS.imag]
    image.set_clip_path(ax.add_patch(Polygon(outline, fill=False, edgecolor=palette.INK)))
    sites = np.zeros(1) if row.setting == "omni" else _CORNERS[::2]
    ax.plot(sites.real, sites.imag, "o", color=palette.INK, markeredgecolor="white", markersize=8)
    ax.set(xlim=(-1.1, 1.1), ylim=(-0.95, 0.95), xticks=[], yticks=[], frame_on=False)
    bar_axes = ax.inset_axes((0.12, -0.06, 0.76, 0.045))
    bar = ax.figure.colorbar(image, bar_axes, orientation="horizontal", extend="max")
    bar.set_ticks([0, top / 2, top], labels=[f"{share:.0%}" for share in (0, top / 2, top)])
    bar.ax.tick_params(labelsize=8)
    bar.set_label("Users here in the worst 5%", fontsize=8)
    style.set_title(ax, title, 9)


def draw_explanation(ax: Axes, view: View, found: Explanation) -> None:
    """Draw a design's cut inside a ring of bars: outward where more gain helps."""
    series = view.series(found.design)
    patterns.orient(ax, 0.0, 2.1)
    angle_deg, level_db = _closed(view.designs[found.design].cuts.azimuth_db)
    radius = np.maximum(1 + (level_db - np.fmax.reduce(level_db)) / _PATTERN_RANGE_DB, 0)
    ax.plot(np.radians(angle_deg), radius, **series.line("explained"))

    change, (low, high) = np.array(found.change_mbps), np.transpose(found.change_ci_mbps)
    largest = np.abs(change).max()
    colours = np.select([low > 0, high < 0], ["#1B5E63", "#E3A587"], "white")
    angles, heights = np.radians(found.slice_centres_deg), _TALLEST_BAR * change / (largest or 1)
    width = 0.9 * 2 * np.pi / len(change)
    ax.bar(angles, heights, width, _RING, color=colours.tolist(), ec="#555555", linewidth=0.4)
    style.tidy(ax)
    ax.set_yticks([_RING - _TALLEST_BAR, _RING, _RING + _TALLEST_BAR], [""] * 3)
    ax.set_ylim(0, 2.1)
    ax.set_xlabel(
        "1 dB more gain in a slice: outward helps, inward hurts,\n"
        f"white is unclear. The longest bar is {largest:.2g} Mbit/s.",
        fontsize=9,
    )
    style.set_title(ax, series.label)


def _closed(levels_db: list[float | None]) -> tuple[FloatArray, FloatArray]:
    """Return a stored cut from -180 to 180 degrees, both included."""
    return np.linspace(-180, 180, len(levels_db) + 1), np.array([*levels_db, levels_db[0]], float)


def _shares(row: Row) -> FloatArray:
    assert row.curves is not None
    return np.array(row.curves.worst_share, float)
