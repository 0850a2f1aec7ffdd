"""A datasheet's figures, from stored samples: for ``inspect --out``, and in a ranking's report."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from patterncraft.antenna.analysis.difference import CutDifference
from patterncraft.errors import PatterncraftError
from patterncraft.report.content import datasheet, digits, palette, wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import Series, View
from patterncraft.report.figures import patterns, style
from patterncraft.report.figures.patterns import Curve
from patterncraft.study.results.record import DesignRecord, Row
from patterncraft.units import to_db

Drawn = Sequence[tuple[Series, DesignRecord]]
Cuts = tuple[list[Curve], str]
"""Curves of dB against degrees, and the unit of their levels."""

_PLANES = ("azimuth", "elevation")
_MOST_OF_A_KIND = 6
_SPHERE_RANGE_DB = 40.0
_DIFFERENCE_REACH_DB = 10.0
_CO_POLAR = Series("Co-polar", "polarisation-0", palette.colour(0), ())
_CROSS_POLAR = Series("Cross-polar", "polarisation-1", palette.colour(1), palette.dashes(1))


def datasheet_section(view: View) -> Iterator[Block]:
    if wording.is_isotropic(view.main):
        return
    drawn = [(series, design) for series, design, _ in _ranked(view)]
    cuts = {plane: ranked_cuts(view, plane) for plane in _PLANES}
    text = "Azimuth cuts are drawn at the level at which they were ranked."
    if cuts["elevation"][0] and view.record.scenarios[view.main.scenario]["geometry"] == "2d":
        text += " The elevation cuts play no part in an azimuth-only run."
    elif cuts["elevation"][0]:
        text += " A tuned tilt is included, but none that the scenario or a site list adds."
    yield Paragraphs([text], "small")
    yield cut_charts(cuts)
    designs = {design.name: design for _, design in drawn}
    parts = {
        "Figures": datasheet.figures_side_by_side(list(designs.values())),
        "Co- and cross-polar cuts": polarisation_blocks(drawn),
        "Gain over the sphere": sphere_blocks(drawn),
        "Statistics after BASTA": datasheet.statistics_blocks(view.record.designs),
    }
    for title, part in parts.items():
        if blocks := list(part):
            yield from (Paragraphs([], title=title), *blocks)


def difference_section(view: View) -> Iterator[Block]:
    if pair := view.compared_pair():
        (row, design), (reference_row, reference) = pair
        yield from difference_blocks(design, reference, _cost(view, row, reference_row))


def cut_charts(cuts: dict[str, Cuts]) -> ChartGroup:
    """Return the cuts of each plane, overlaid."""

    def chart(name: str, kind: str, plane: str, width_share: float, height_in: float) -> Chart:
        draw = partial(_draw_cuts, kind=kind, cuts=cuts[plane])
        return Chart(name, draw, width_share, height_in, polar=kind == "polar")

    charts = [chart("polar", "polar", "azimuth", 0.5, 3.4)]
    charts.append(chart("azimuth", "cartesian", "azimuth", 0.5, 3.4))
    if cuts["elevation"][0]:
        charts.append(chart("elevation", "elevation", "elevation", 1, 2.5))
    return ChartGroup(charts, [curve.series for curve in cuts["azimuth"][0]])


def polarisation_blocks(drawn: Drawn) -> Iterator[Block]:
    charts = []
    known = [design for _, design in drawn if design.cuts.cross_polar]
    for number, design in enumerate(known[:_MOST_OF_A_KIND], 1):
        for plane in _PLANES if design.cuts.elevation_db else _PLANES[:1]:
            draw = partial(draw_polarisations, design=design, plane=plane)
            charts.append(Chart(f"polarisation-{plane}-{number}", draw, 0.5, 2.7))
    if charts:
        yield ChartGroup(charts, [_CO_POLAR, _CROSS_POLAR])


def sphere_blocks(drawn: Drawn) -> Iterator[Block]:
    known = [(s, design) for s, design in drawn if design.cuts.sphere_db][:_MOST_OF_A_KIND]
    share, height_in = (1, 3.2) if len(known) == 1 else (0.5, 2.5)
    charts = []
    for number, (series, design) in enumerate(known, 1):
        draw = partial(draw_sphere, design=design)
        charts.append(Chart(f"sphere-{number}", draw, share, height_in, group=series.group))
    if charts:
        yield ChartGroup(charts)


def difference_blocks(design: DesignRecord, reference: DesignRecord, cost: str) -> Iterator[Block]:
    """Yield the difference of two patterns by angle. ``cost`` says what it comes to in rate."""
    found = datasheet.difference_of(design, reference)
    opening = f"{design.name} minus {reference.name}, with each cut taken from its own peak."
    yield Paragraphs(
        [" ".join([opening, *datasheet.difference_sentences(design, reference)]), cost]
    )
    cuts = {"azimuth": found.azimuth, "elevation": found.elevation}
    draws = {p: partial(draw_difference, cut=cut, plane=p) for p, cut in cuts.items() if cut}
    share = 1 / len(draws)
    yield ChartGroup([Chart(f"difference-{p}", draw, share, 2.7) for p, draw in draws.items()])


def draw_cuts(ax: Axes, view: View, kind: str) -> None:
    cuts = ranked_cuts(view, "elevation" if kind == "elevation" else "azimuth")
    if not cuts[0]:
        raise PatterncraftError("None of these designs has an elevation cut.")
    _draw_cuts(ax, kind, cuts)


def ranked_cuts(view: View, plane: str) -> Cuts:
    """Return azimuth cuts at the level at which they were ranked, or elevation cuts."""
    ranked = _ranked(view)
    if plane == "elevation":
        return supplied_cuts([(s, design) for s, design, _ in ranked], plane, from_peak=True)
    curves = []
    for series, design, row in ranked:
        angle_deg, level_db = patterns.closed_cut(design.cuts.azimuth_db)
        curves.append(Curve(series, angle_deg, level_db + to_db(row.scale)))
    return curves, "dB, lossless" if view.gain_rule(view.main.scenario) == "lossless" else "dBi"


def supplied_cuts(drawn: Drawn, plane: str, *, from_peak: bool = False) -> Cuts:
    """Return cuts in dBi if all the designs have them, and otherwise from each one's peak."""
    from_peak = from_peak or any(design.inspection["level"] == "relative" for _, design in drawn)
    curves = []
    for series, design in drawn:
        if stored := getattr(design.cuts, f"{plane}_db"):
            angle_deg, level_db = patterns.closed_cut(stored)
            zero_db = np.fmax.reduce(level_db) if from_peak else 0.0
            curves.append(Curve(series, angle_deg, level_db - zero_db))
    return curves, "dB from peak" if from_peak else "dBi"


def draw_polarisations(ax: Axes, design: DesignRecord, plane: str) -> None:
    curves = [
        Curve(series, *patterns.closed_cut(stored))
        for series, cuts in (
            (_CO_POLAR, design.cuts.co_polar),
            (_CROSS_POLAR, design.cuts.cross_polar),
        )
        if (stored := getattr(cuts, f"{plane}_db"))
    ]
    _, total_db = patterns.closed_cut(getattr(design.cuts, f"{plane}_db"))
    curves = [curve._replace(y=curve.y - np.fmax.reduce(total_db)) for curve in curves]
    if curves:
        _draw_cuts(ax, "cartesian" if plane == "azimuth" else plane, (curves, "dB from peak"))
    ax.set_ylim(-50, 2)
    style.set_title(ax, f"{design.name}, {plane}")


def draw_sphere(ax: Axes, design: DesignRecord) -> None:
    level_db = np.array(design.cuts.sphere_db, float)
    is_relative = design.inspection["level"] == "relative"
    if is_relative:
        level_db -= np.nanmax(level_db)
    half_up, half_across = 90 / (level_db.shape[0] - 1), 180 / (level_db.shape[1] - 1)
    extent = (-180 - half_across, 180 + half_across, -90 - half_up, 90 + half_up)
    image = ax.imshow(level_db, "viridis", origin="lower", extent=extent, aspect="auto")
    image.set(clim=np.nanmax(level_db) - np.array([_SPHERE_RANGE_DB, 0]), interpolation="none")
    ax.set(xlim=(-180, 180), xticks=range(-180, 181, 60), ylim=(-90, 90), yticks=range(-90, 91, 45))
    ax.set(xlabel="Azimuth (degrees, positive to the left)", ylabel="Elevation (degrees)")
    ax.tick_params(labelsize=9)
    style.add_colour_bar(ax, image, "dB from peak" if is_relative else "dBi")
    style.set_title(ax, design.name)


def draw_difference(ax: Axes, cut: CutDifference, plane: str) -> None:
    if cut.beam_deg:
        ax.axvspan(*cut.beam_deg, color=palette.SECTOR_COLOUR, zorder=0)
    ax.axhline(0, color=palette.INK, linewidth=0.8)
    ax.plot(cut.angle_deg, cut.difference_db, color=palette.colour(0), linewidth=1.4)
    style.tidy(ax)
    edge_deg = 180 if plane == "azimuth" else 90
    # Deep nulls would flatten the rest, so only the beam may stretch the scale further.
    low_deg, high_deg = cut.beam_deg or (-edge_deg, edge_deg)
    size_db, in_beam = (
        abs(cut.difference_db),
        (cut.angle_deg >= low_deg) & (cut.angle_deg <= high_deg),
    )
    usual_db = min(np.fmax.reduce(size_db, initial=1.0), _DIFFERENCE_REACH_DB)
    reach_db = 1.05 * np.fmax.reduce(size_db[in_beam], initial=usual_db)
    ax.set(xlim=(-edge_deg, edge_deg), xticks=np.linspace(-edge_deg, edge_deg, 7))
    ax.set(xlabel=f"{plane.capitalize()} (degrees)", ylabel="Difference (dB)")
    ax.set_ylim(-reach_db, reach_db)
    style.set_title(ax, f"Difference in {plane}" + (", beam shaded" if cut.beam_deg else ""))


def _draw_cuts(ax: Axes, kind: str, cuts: Cuts) -> None:
    patterns.CUT_DRAWERS[kind](ax, *cuts)


def _ranked(view: View) -> list[tuple[Series, DesignRecord, Row]]:
    """Return the shown designs and the baseline, with their rows in the main combination."""
    rows = [*(view.rows()[name] for name in view.shown), view.baseline(view.main)]
    return [(view.series_of(r), design, r) for r in rows if r and (design := view.design_of(r))]


def _cost(view: View, row: Row, reference: Row) -> str:
    """Say what the difference comes to in rate, from the ranking's paired comparison."""
    if row.out_of_coverage or reference.out_of_coverage:
        return "Its cost in rate cannot be told here, since the worst users are out of coverage."
    if view.is_baseline(reference):
        change = str(digits.change(row.gain_over_baseline, row.gain_over_baseline_ci))
    else:
        leader = min(row, reference, key=list(view.rows().values()).index)
        sign = 1 if leader is row else -1
        low, high = sorted(sign * end for end in leader.lead_ci_mbps or (0, 0))
        lead = digits.estimate(sign * (leader.lead_mbps or 0), (low, high), sign="+")
        change = f"{lead.value} Mbit/s ({lead.interval})"
    levels = {design.inspection["level"] for _, design in view.compared_pair()}
    counts_gain = view.gain_rule(row.scenario) == "absolute" and levels != {"relative"}
    rule = "gains too" if counts_gain else "shapes alone"
    return (
        f"With {row.design} in place of {reference.design}, the rate that 95% of users reach "
        f"changes by {change}, on the same drops and comparing their {rule}."
    )
