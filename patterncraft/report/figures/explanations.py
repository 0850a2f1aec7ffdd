"""Where more gain would help a design, drawn around its azimuth cut."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from patterncraft.report.content import wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import View
from patterncraft.report.figures import patterns, style
from patterncraft.study.results.record import Explanation

# Radii in the explanation: the pattern fills the disc to 1, and bars stand on a ring around it.
_RING, _TALLEST_BAR = 1.55, 0.5
_PATTERN_RANGE_DB = 30.0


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


def draw_explanation(ax: Axes, view: View, found: Explanation) -> None:
    """Draw a design's cut inside a ring of bars: outward where more gain helps."""
    series = view.series(found.design)
    patterns.orient(ax, 0.0, 2.1)
    angle_deg, level_db = patterns.closed_cut(view.designs[found.design].cuts.azimuth_db)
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
