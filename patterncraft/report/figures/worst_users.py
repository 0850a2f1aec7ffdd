"""Where in a cell of a regular layout the worst 5% of users stand."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import palette, wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import Series, View
from patterncraft.report.figures import style
from patterncraft.study.results.record import Row
from patterncraft.units import FloatArray

_CORNERS = np.exp(1j * np.radians(np.arange(0, 360, 60)))
_PAPER_ARRAYS = [(c.real, c.imag, np.angle(-c, deg=True)) for c in _CORNERS[::2]]
_POINTER_LENGTH = 0.3  # in cell radii
_MOST_MAPS = 8


def worst_users_section(view: View) -> Iterator[Block]:
    if not _has_cells(view):
        return
    text = (
        "A cell from above. A dot is a site, and a line shows the way that a sector faces. Each "
        "square shows how many of its users are among the network's worst 5%; an even spread "
        "would be 5% everywhere."
    )
    if view.varying:
        text += f" For {view.caption(view.main)}."
    yield Paragraphs([text], "small")
    charts = []
    for number, (series, row) in enumerate(_mapped_rows(view), 1):
        draw = partial(draw_worst_users, view=view, row=row, title=series.label)
        charts.append(Chart(f"worst-users-{number}", draw, 0.25, 2.7, group=series.group))
    yield ChartGroup(charts)


def draw_worst_users(ax: Axes, view: View, row: Row, title: str) -> None:
    """Map one row's cell, on the colour scale that its combination's maps share."""
    if not _has_cells(view):
        raise PatterncraftError("A site list has no typical cell. plot_map() draws its area.")
    peers = [_shares(peer) for _, peer in _mapped_rows(view)]
    top = np.ceil(10 * np.nanpercentile(peers, 99)) / 10 or 0.1
    image = ax.imshow(_shares(row), "OrRd", origin="lower", extent=(-1, 1, -1, 1))
    image.set(clim=(0, top), interpolation="none")
    outline = np.c_[_CORNERS.real, _CORNERS.imag]
    image.set_clip_path(ax.add_patch(Polygon(outline, fill=False, edgecolor=palette.INK)))
    network = view.record.networks.get(row.scenario)
    x, y, facing_deg = np.transpose(network.cell_arrays if network else _PAPER_ARRAYS)
    if row.setting == "omni":
        x = y = np.zeros(1)
    elif not wording.is_isotropic(row):
        pointers = _POINTER_LENGTH * np.exp(1j * np.radians(facing_deg))
        ax.plot([x, x + pointers.real], [y, y + pointers.imag], color=palette.INK, linewidth=1.2)
    ax.plot(x, y, "o", color=palette.INK, markeredgecolor="white", markersize=8)
    ax.set(xlim=(-1.1, 1.1), ylim=(-0.95, 0.95), xticks=[], yticks=[], frame_on=False)
    bar_axes = ax.inset_axes((0.12, -0.06, 0.76, 0.045))
    bar = ax.figure.colorbar(image, bar_axes, orientation="horizontal", extend="max")
    bar.set_ticks([0, top / 2, top], labels=[f"{share:.0%}" for share in (0, top / 2, top)])
    bar.ax.tick_params(labelsize=8)
    bar.set_label("Users here in the worst 5%", fontsize=8)
    style.set_title(ax, title, 9)


def _mapped_rows(view: View) -> list[tuple[Series, Row]]:
    """Return the rows whose cells a report maps: the first designs, and the benchmark."""
    curves = view.across_designs().curves
    return curves if len(curves) <= _MOST_MAPS else [*curves[: _MOST_MAPS - 1], curves[-1]]


def _shares(row: Row) -> FloatArray:
    assert row.curves is not None
    return np.array(row.curves.worst_share, float)


def _has_cells(view: View) -> bool:
    network = view.record.networks.get(view.main.scenario)
    return network is None or not network.sectors
