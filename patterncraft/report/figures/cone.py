"""The leading cone: its drawing, its cuts, its match over the band and its spread as built."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.antenna.cone.sheet_metal import arm_span_mm
from patterncraft.formats.spec.models import cone_geometry
from patterncraft.report.content import digits, palette
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.cone import StoredCone, band_table, description, stored_cone
from patterncraft.report.content.selection import Series, View
from patterncraft.report.figures import patterns, style
from patterncraft.study.results.record import AsBuilt, DesignRecord

Findings = Sequence[Mapping[str, Any]]
"""What `inspect_pattern` says of one design at each frequency."""

BAND_QUANTITIES = {
    "s11_db": "S11 (dB)",
    "peak_gain_dbi": "Peak gain (dBi)",
    "beamwidth_deg": "Beamwidth (°)",
}
_MOST_CUTS = 5
_MOST_TABLE_ROWS = 12
_SMITH_LINES = (0.2, 0.5, 1.0, 2.0, 5.0)
_GOOD_MATCH_DB = -10.0
_DIMENSION_COLOUR = "#555555"


def cone_section(view: View) -> Iterator[Block]:
    record = view.record
    leader = record.optimum.design if record.optimum else view.main.winner
    if cone := stored_cone(record.designs, leader):
        rates = {
            name: digits.estimate(row.likely_rate_mbps, row.likely_rate_ci_mbps).value
            for name, row in view.rows().items()
        }
        yield from _design_blocks(cone, rates)
    if record.optimum and (built := record.optimum.as_built):
        yield ChartGroup([Chart("as-built", partial(draw_spread, built=built), 1, 2.8)])


def datasheet_blocks(designs: Sequence[DesignRecord]) -> Iterator[Block]:
    """Describe the first cone among patterns that were not ranked."""
    first = next((design for design in designs if cone_geometry(design.spec)), None)
    if first and (cone := stored_cone(designs, first.name)):
        yield from _design_blocks(cone, {})


def band_plots(findings: Findings) -> list[Callable[[Axes], None]]:
    """Return a plot for each quantity that is known of the cones with a band, if there are any."""
    bands: dict[str, list[Mapping[str, Any]]] = {}
    for each in findings:
        if (cone := cone_geometry(each["spec"])) and cone.band_mhz:
            bands.setdefault(each["name"], []).append(each)

    def plot(ax: Axes, quantity: str) -> None:
        for members in bands.values():
            draw_over_band(ax, members, quantity, findings.index(members[0]))

    known = [q for q in BAND_QUANTITIES if any(band[0][q] is not None for band in bands.values())]
    return [partial(plot, quantity=quantity) for quantity in known]


def _design_blocks(cone: StoredCone, rates_mbps: dict[str, str]) -> Iterator[Block]:
    findings = [design.inspection for design in cone.members]
    yield Paragraphs([f"{cone.members[0].family}: the cone {description(cone.geometry)}"])
    charts = [Chart("cone-drawing", partial(draw_dimensions, cone=cone.geometry), height_in=3.6)]
    if cone.geometry.has_dipole:
        charts.append(Chart("cone-match", partial(draw_smith, findings=findings), height_in=3.6))
    yield ChartGroup(charts if len(charts) > 1 else [charts[0]._replace(width_share=1)])

    shown = cone._replace(members=_evenly(cone.members, _MOST_CUTS))
    cuts = [
        Chart(f"cone-{plane}", partial(draw_cuts, cone=shown, plane=plane))
        for plane in ("azimuth", "elevation")
    ]
    yield ChartGroup(cuts, _frequency_series(shown))
    if len(findings) > 1:
        draws = {
            key: partial(draw_over_band, findings=findings, quantity=key)
            for key in BAND_QUANTITIES
            if findings[0].get(key) is not None
        }
        yield ChartGroup(
            [
                Chart(f"cone-{key}", draw, 1 if key == "s11_db" else 0.5, 2.2)
                for key, draw in draws.items()
            ]
        )
    yield band_table(cone._replace(members=_evenly(cone.members, _MOST_TABLE_ROWS)), rates_mbps)


def draw_dimensions(ax: Axes, cone: ConeGeometry) -> None:
    """Draw the cross-section with its dimensions, boresight up."""
    for line in cone.outline_mm():
        for side in (1, -1):
            ax.plot(side * line[:, 0], line[:, 1], color=palette.INK, linewidth=2.2)
    edge, feed = cone.ground_radius_mm, cone.feed_height_mm
    gap = max(cone.diameter_mm, cone.depth_mm) / 11
    beside = cone.diameter_mm / 2 + gap
    if cone.has_dipole:
        for arm in np.outer([1, -1], arm_span_mm(cone)):
            ax.plot(
                arm, [feed, feed], color=palette.colour(1), linewidth=2.2, solid_capstyle="butt"
            )
        _draw_width(ax, cone.dipole_mm.length / 2, feed, cone.depth_mm + gap, "")
    else:
        ax.plot(0.0, feed, "o", color=palette.colour(1))
    _draw_height(ax, -cone.dipole_mm.length / 2, feed, -beside)
    if not cone.has_wall or edge != cone.base_radius_mm:
        _draw_width(ax, edge, 0.0, -gap * (1 + cone.has_wall), "Ø")
    if cone.has_wall:
        base, rim, height = cone.base_radius_mm, cone.rim_radius_mm, cone.height_mm
        _draw_width(ax, base, 0.0, -gap, "Ø")
        _draw_width(ax, rim, height, cone.depth_mm + gap * (1 + cone.has_dipole), "Ø")
        _draw_height(ax, rim, height, beside)
    ax.update_datalim([(-beside - gap, -2.5 * gap), (beside + gap, cone.depth_mm + 3 * gap)])
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    taper = f"; the wall leans out by {cone.taper_deg:.4g}°" if cone.has_wall else ""
    style.set_title(ax, f"Cross-section in mm{taper}")


def draw_smith(ax: Axes, findings: Findings) -> None:
    """Draw the match on a Smith chart, with the circle of a good match."""
    port_ohm = findings[0]["port_ohm"]
    edge = Circle((0, 0), 1, fill=False, color="#999999")
    ax.add_patch(edge)
    grid: dict[str, Any] = {"fill": False, "color": palette.GRID_COLOUR, "linewidth": 0.7}
    for value in _SMITH_LINES:
        ax.add_patch(Circle((value / (1 + value), 0), 1 / (1 + value), **grid))
        for side in (1, -1):
            ax.add_patch(Circle((1, side / value), 1 / value, **grid)).set_clip_path(edge)
        place = (value - 1) / (value + 1)
        ax.text(
            place, -0.02, f"{value * port_ohm:g}", size=7, color="#777777", ha="center", va="top"
        )
    ax.plot([-1, 1], [0, 0], color=palette.GRID_COLOUR, linewidth=0.7)
    radius = 10 ** (_GOOD_MATCH_DB / 20)
    ax.add_patch(Circle((0, 0), radius, fill=False, color=palette.INK, linestyle=":"))
    impedance_ohm = np.array([complex(*each["impedance_ohm"]) for each in findings])
    s11 = (impedance_ohm - port_ohm) / (impedance_ohm + port_ohm)
    ax.plot(s11.real, s11.imag, ".-", color=palette.colour(0), markersize=8, gid="cone-s11")
    for end in {0, len(findings) - 1}:
        label, point = f"{findings[end]['frequency_mhz']:g} MHz", (s11[end].real, s11[end].imag)
        ax.annotate(label, point, xytext=(6, 4), textcoords="offset points", size=8.5)
    ax.set(xlim=(-1.03, 1.03), ylim=(-1.03, 1.03), aspect="equal")
    ax.set_axis_off()
    style.set_title(ax, f"Match to {port_ohm:g} ohm (dotted: S11 = {_GOOD_MATCH_DB:g} dB)")


def draw_cuts(ax: Axes, cone: StoredCone, plane: str) -> None:
    curves = []
    for series, design in zip(_frequency_series(cone), cone.members, strict=True):
        stored = design.cuts.azimuth_db if plane == "azimuth" else design.cuts.elevation_db
        curves.append(patterns.Curve(series, *patterns.closed_cut(stored or [None])))
    patterns.CUT_DRAWERS["cartesian" if plane == "azimuth" else "elevation"](ax, curves, "dBi")


def draw_over_band(ax: Axes, findings: Findings, quantity: str, index: int = 0) -> None:
    """Draw one of `BAND_QUANTITIES` against frequency."""
    frequency_mhz = [each["frequency_mhz"] for each in findings]
    values = np.array([each[quantity] for each in findings], float)
    ax.plot(frequency_mhz, values, marker=".", color=palette.colour(index))
    ax.set(xlabel="Frequency (MHz)", ylabel=BAND_QUANTITIES[quantity])
    if quantity == "s11_db":
        ax.update_datalim([(frequency_mhz[0], 0.0)])
    style.tidy(ax)


def draw_spread(ax: Axes, built: AsBuilt) -> None:
    """Draw each build's rate, in rising order."""
    order = np.argsort(built.rates_mbps)
    rate_mbps, meets = np.array(built.rates_mbps)[order], np.array(built.meets_limits)[order]
    percent = 100 * np.arange(order.size, 0, -1) / order.size
    ax.plot(rate_mbps[meets], percent[meets], "o", color=palette.colour(0), ms=4, label="A build")
    if not meets.all():
        label = "A build that misses a limit"
        ax.plot(rate_mbps[~meets], percent[~meets], "x", color=palette.colour(1), label=label)
    ax.axvline(built.likely_rate_mbps, color=palette.INK, linewidth=1, label="Reached by 9 in 10")
    ax.axvline(built.nominal_rate_mbps, color=palette.INK, linewidth=1, ls=":", label="Nominal")
    ax.set(xlabel="95%-likely rate (Mbit/s)", ylabel="Builds that reach it (%)")
    ax.ticklabel_format(axis="x", useOffset=False)
    style.add_legend(ax, *ax.get_legend_handles_labels())
    style.set_title(ax, "The winner, built within the workshop's tolerances")
    style.tidy(ax)


def _frequency_series(cone: StoredCone) -> list[Series]:
    labels = [f"{design.inspection['frequency_mhz']:g} MHz" for design in cone.members]
    return [Series.of_design(x, n)._replace(group=f"frequency-{n}") for n, x in enumerate(labels)]


def _evenly(members: list[Any], most: int) -> list[Any]:
    places = np.linspace(0, len(members) - 1, min(most, len(members))).round().astype(int)
    return [members[place] for place in places]


def _draw_width(ax: Axes, radius: float, height: float, at: float, sign: str) -> None:
    ends = np.array([(-radius, at), (radius, at)])
    _draw_dimension(ax, ends, np.array([(-radius, height), (radius, height)]), sign)


def _draw_height(ax: Axes, radius: float, height: float, at: float) -> None:
    _draw_dimension(
        ax, np.array([(at, 0.0), (at, height)]), np.array([(0, 0), (radius, height)]), ""
    )


def _draw_dimension(ax: Axes, ends: np.ndarray, features: np.ndarray, sign: str) -> None:
    """Draw an arrow with its length, and a line from each end to the feature that it measures."""
    for end, feature in zip(ends, features, strict=True):
        ax.plot(*np.transpose([end, feature]), color=_DIMENSION_COLOUR, linewidth=0.4, zorder=1)
    arrow = {"arrowstyle": "<->", "color": _DIMENSION_COLOUR, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(ends[0]), tuple(ends[1]), arrowprops=arrow | {"linewidth": 0.7})
    is_upright = ends[0, 0] == ends[1, 0]
    ax.annotate(
        f"{sign}{np.hypot(*(ends[1] - ends[0])):.4g}",
        tuple(ends.mean(axis=0)),
        xytext=(7 * np.sign(ends[0, 0]), 0) if is_upright else (0, 5),
        textcoords="offset points",
        rotation=90 * is_upright,
        size=8.5,
        ha="center",
        va="center",
    )
