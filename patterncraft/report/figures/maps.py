"""Maps of a site list: its sectors and their load, and rate and SINR over the counted area."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.patches import Polygon, Wedge
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import palette, wording
from patterncraft.report.content.blocks import Block, Chart, ChartGroup, Paragraphs
from patterncraft.report.content.selection import View
from patterncraft.report.content.verdict import described
from patterncraft.report.figures import style
from patterncraft.study.results.record import AreaMap, Network
from patterncraft.units import FloatArray

KINDS = ("sites", "rate", "sinr", "gain", "load")

_MOST_NAME_CHARACTERS = 200
_WEDGE_DEG = 50.0
_COLOUR_PERCENTILES = (2, 98)
_M_PER_KM = 1000.0


def maps_section(view: View) -> Iterator[Block]:
    """Yield the maps of the first scenario that has a site list."""
    scenarios = [name for name, network in view.record.networks.items() if network.sectors]
    if not scenarios:
        return
    view, network = View(view.record, scenario=scenarios[0]), view.record.networks[scenarios[0]]
    text = (
        f"The {network.sites} sites, with a wedge for each sector. Users stand all over the grey "
        "area, and those inside the dashed line are counted. The others only load the network "
        "and interfere."
    )
    yield Paragraphs([text], "small")
    draw = partial(draw_map, view=view)
    yield ChartGroup([Chart("map-sites", partial(draw, kind="sites"), 1, _height_in(network, 1))])
    winner, baseline = _area_maps(view)
    kinds = ["rate", "sinr"] if winner else []
    sentences = [f"With {described(view, view.winning_row(view.main))}."]
    if view.varying:
        sentences.append(f"For {view.caption(view.main)}.")
    if winner:
        sentences.append(
            "A square shows the geometric mean of its users' rates, and their mean SINR (signal "
            "over interference and noise) in dB. A white square had too few users."
        )
    if winner and baseline:
        kinds.append("gain")
        gains = _gain(winner, baseline)
        gains = gains[np.isfinite(gains)]
        if gains.size:
            sentences.append(
                f"It is ahead of the baseline in {np.mean(gains > 1):.0%} of the squares, and "
                f"behind in {np.mean(gains < 1):.0%}. A single square is noisy; look for areas."
            )
    if _loads(view):
        kinds.append("load")
    if kinds:
        yield Paragraphs([" ".join(sentences)], "small")
        height_in = _height_in(network, 0.5)
        yield ChartGroup([Chart(f"map-{k}", partial(draw, kind=k), 0.5, height_in) for k in kinds])


def draw_map(ax: Axes, view: View, kind: str) -> None:
    network = view.record.networks.get(view.main.scenario)
    if not (network and network.sectors):
        raise PatterncraftError("This scenario has no site list to map. Run with sites=FILE.")
    if kind == "sites":
        _draw_sites(ax, network)
    elif kind == "load":
        _draw_load(ax, view, network)
    else:
        _draw_area(ax, view, network, kind)
    outline = np.array(network.counted_outline_m) / _M_PER_KM
    ax.add_patch(Polygon(outline, fill=False, edgecolor=palette.INK, linestyle="--", zorder=2))
    ax.set(aspect="equal", xlabel="East (km)", ylabel="North (km)")
    ax.tick_params(labelsize=9)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _height_in(network: Network, width_share: float) -> float:
    """Return a chart's height that suits the shape of the area, within what a page can take."""
    east_m, north_m = np.ptp(network.hull_m, axis=0)
    return float(np.clip(0.9 + 6.2 * width_share * north_m / east_m, 2.4, 3.0 + 2 * width_share))


def _draw_sites(ax: Axes, network: Network) -> None:
    hull = np.array(network.hull_m) / _M_PER_KM
    ax.add_patch(Polygon(hull, color=palette.SECTOR_COLOUR, zorder=0))
    ax.add_collection(_wedges(network, 1.0)).set(facecolor=palette.colour(0), linewidth=0)
    sites = {sector.site: sector for sector in network.sectors}
    if sum(map(len, sites)) <= _MOST_NAME_CHARACTERS:
        for name, sector in sites.items():
            place = sector.x_m / _M_PER_KM, sector.y_m / _M_PER_KM
            label = ax.annotate(
                style.shortened(name, 14), place, (0, 9), textcoords="offset points"
            )
            style.as_typed(label).set(fontsize=6.5, ha="center", color=palette.INK, zorder=4)
    ax.margins(0.04)
    ax.autoscale_view()
    style.set_title(ax, "Sites, sectors and the counted area")


def _draw_load(ax: Axes, view: View, network: Network) -> None:
    if not (loads := _loads(view)):
        raise PatterncraftError("This result has no load per sector.")
    wedges = _wedges(network, 1.4)
    wedges.set(array=loads, cmap="YlOrRd", clim=(0, max(loads)), edgecolor="#555", linewidth=0.2)
    ax.add_collection(wedges)
    ax.autoscale_view()
    style.add_colour_bar(ax, wedges, "Mean users a sector")
    style.set_title(ax, "Load per sector")


def _draw_area(ax: Axes, view: View, network: Network, kind: str) -> None:
    winner, baseline = _area_maps(view)
    if winner is None:
        raise PatterncraftError("This result has no map of its area.")
    if kind != "gain":
        values = np.array(winner.rate_mbps if kind == "rate" else winner.sinr_db, float)
    elif baseline:
        values = _gain(winner, baseline)
    else:
        raise PatterncraftError("This result has no baseline to map the gain against.")
    known = values[np.isfinite(values) & ((values > 0) | (kind == "sinr"))]
    low, high = np.percentile(known, _COLOUR_PERCENTILES) if known.size else (1, 2)
    reach = max(1 / low, high, 1.01) if kind == "gain" else 1.0  # so that equal rates are white
    title, label, colours, norm = {
        "rate": ("Rate", "Mbit/s", "viridis", LogNorm(low, high, clip=True)),
        "sinr": ("SINR", "dB", "cividis", Normalize(low, high)),
        "gain": (
            "Gain in rate over the baseline",
            "",
            "RdBu",
            LogNorm(1 / reach, reach, clip=True),
        ),
    }[kind]
    x_km, y_km = np.array(winner.x_edges_m) / _M_PER_KM, np.array(winner.y_edges_m) / _M_PER_KM
    extent = (x_km[0], x_km[-1], y_km[0], y_km[-1])
    shown = values if kind == "sinr" else np.where(values == 0, low / 2, values)  # no log of 0
    image = ax.imshow(shown, colours, norm, origin="lower", extent=extent, interpolation="none")
    sectors = ax.add_collection(_wedges(network, 0.6), autolim=False)
    sectors.set(facecolor=palette.INK, edgecolor="white", linewidth=0.3)
    margin_km = 0.05 * max(np.ptp(x_km), np.ptp(y_km))
    ax.set_xlim(x_km[0] - margin_km, x_km[-1] + margin_km)
    ax.set_ylim(y_km[0] - margin_km, y_km[-1] + margin_km)
    scale = style.add_colour_bar(ax, image, label).yaxis
    if kind == "gain":
        ticks = np.geomspace(1 / reach, reach, 5)
        scale.set_ticks(ticks, [f"{tick - 1:+z.0%}" for tick in ticks])
        scale.set_minor_locator(NullLocator())
    elif kind == "rate":
        scale.set(major_locator=LogLocator(subs=(1, 2, 3, 5, 7)), minor_locator=NullLocator())
        scale.set_major_formatter("{x:g}")
    style.set_title(ax, title)


def _area_maps(view: View) -> tuple[AreaMap | None, AreaMap | None]:
    """Return the winner's map and the baseline's."""
    maps = {each.is_baseline: each for each in wording.rows_of(view.record.area_maps, view.main)}
    return maps.get(False), maps.get(True)


def _gain(winner: AreaMap, baseline: AreaMap) -> FloatArray:
    """Return each square's rate over the baseline's."""
    ours, theirs = np.array(winner.rate_mbps, float), np.array(baseline.rate_mbps, float)
    return ours / np.where(theirs > 0, theirs, np.nan)


def _loads(view: View) -> list[float]:
    """Return the mean number of users of each sector, with the winner."""
    for each in view.record.coverage:
        if (each.scenario, each.design) == (view.main.scenario, view.main.winner):
            return each.users_per_sector
    return []


def _wedges(network: Network, size: float) -> PatchCollection:
    """Return a wedge for each sector, with a length that suits the distance between sites."""
    hull_km = np.array(network.hull_m) / _M_PER_KM
    radius_km = size * 0.16 * np.sqrt(np.prod(np.ptp(hull_km, axis=0)) / network.sites)
    wedges = []
    for sector in network.sectors:
        from_east_deg = 90.0 - sector.azimuth_deg
        edges_deg = from_east_deg - _WEDGE_DEG / 2, from_east_deg + _WEDGE_DEG / 2
        wedges.append(
            Wedge((sector.x_m / _M_PER_KM, sector.y_m / _M_PER_KM), radius_km, *edges_deg)
        )
    return PatchCollection(wedges, zorder=3)
