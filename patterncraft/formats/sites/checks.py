"""Whether a list's sectors make a network that can be believed."""

from itertools import groupby

import numpy as np

from patterncraft.formats.sites.sectors import Sector
from patterncraft.formats.sites.table import SiteTable, row_numbers

_FEWEST_SITES = 3
_THINNEST_SPACINGS = 0.1
_LONELY_SPACINGS = 5.0
_STRAY_SPACINGS, _STRAY_M = 20.0, 20_000.0  # both; a city's list may hold a mast in the country
_OVERLAP_DEG = 15.0
_HIGHEST_POWER_DBM = 57.0  # 500 W, above any sector's transmitter
_HIGHEST_USUAL_M = 150.0
_MOST_WARNINGS = 5


def check_layout(table: SiteTable, sectors: list[Sector]) -> None:
    """Raise unless the sites enclose an area, and name those that are far from all others."""
    sites = [next(group) for _, group in groupby(sectors, _position)]
    rows = row_numbers(site.line for site in sites)
    if len(sites) < _FEWEST_SITES:
        raise table.error(
            f"It has too few sites: {len(sites)}, in {rows}. Users are placed between the sites, "
            f"so at least {_FEWEST_SITES} are needed. Add the neighbouring sites."
        )
    points_m = np.array([_position(site) for site in sites])
    distances_m = np.linalg.norm(points_m[:, None] - points_m, axis=-1)
    nearest_m = np.partition(distances_m, 1, axis=1)[:, 1]
    spacing_m = float(np.median(nearest_m))
    lonely = np.flatnonzero(nearest_m > _LONELY_SPACINGS * spacing_m)
    for at in sorted(lonely, key=lambda at: -nearest_m[at])[:_MOST_WARNINGS]:
        site = sites[at]
        fact = (
            f"is far from all the others: {nearest_m[at] / 1e3:.1f} km from the nearest, where "
            f"{spacing_m / 1e3:.2f} km is usual.{_swap_hint(site, sites)}"
        )
        lines = [line for s in sectors if _position(s) == _position(site) for line in s.lines]
        advice = f"Correct its position, or leave it out with {table.skip_option(*lines)}."
        if nearest_m[at] > max(_STRAY_SPACINGS * spacing_m, _STRAY_M):
            raise table.error(f"The site '{site.site}' {fact} {advice}", site.line)
        table.warnings.append(
            f"The site '{site.site}' in row {site.line} of the site list {fact} {advice}"
        )
    centred_m = points_m - points_m.mean(axis=0)
    across = np.linalg.svd(centred_m, full_matrices=False)[2][1]
    if np.ptp(centred_m @ across) < _THINNEST_SPACINGS * spacing_m:
        raise table.error(
            f"The sites of {rows} are collinear: they lie on one line, and enclose no area for "
            "users. Add sites beside the line, or check the two columns of the position."
        )


def check_values(table: SiteTable, sectors: list[Sector]) -> None:
    """Warn of values that are possible, but more likely mean something else."""
    for key, words in (("downtilt_deg", "mechanical"), ("electrical_tilt_deg", "electrical")):
        upward = [sector.line for sector in sectors if getattr(sector, key) < 0]
        if len(upward) > sum(getattr(sector, key) > 0 for sector in sectors):
            table.warnings.append(
                f"Most {words} tilts in the site list are negative ({row_numbers(upward)}), so "
                "those antennas point up. If the list counts downtilt as negative, change the "
                "signs."
            )
    if strong := [s.line for s in sectors if (s.power_dbm or 0.0) > _HIGHEST_POWER_DBM]:
        table.warnings.append(
            f"The power is above {_HIGHEST_POWER_DBM:g} dBm in {row_numbers(strong)} of the site "
            "list. That looks like radiated power, which would count the antenna's gain twice. "
            "To use the scenario's power, add power=none."
        )
    if np.median([sector.height_m for sector in sectors]) > _HIGHEST_USUAL_M:
        table.warnings.append(
            f"Most antennas in the site list are over {_HIGHEST_USUAL_M:g} m high. Heights must be "
            "above the ground, not above sea level."
        )
    if 0 < max(sector.azimuth_deg for sector in sectors) <= 2 * np.pi:
        table.warnings.append(
            "Every azimuth in the site list is below 6.3 degrees. If they are radians, add (rad) "
            "to their header. If they are sector numbers, name another column with azimuth=COLUMN."
        )
    elif overlapping := _overlapping_lines(sectors):
        table.warnings.append(
            f"Sectors of one site point within {_OVERLAP_DEG:g} degrees of each other "
            f"({row_numbers(overlapping)} of the site list). If they are on different bands, they "
            f"interfere here as they would not in the network. {table.filter_advice()}"
        )


def _position(sector: Sector) -> tuple[float, float]:
    return sector.x_m, sector.y_m


def _swap_hint(site: Sector, sites: list[Sector]) -> str:
    """Say so if a far site would lie among the others with its two coordinates exchanged."""
    in_metres = site.latitude_deg is None
    pairs = [_position(s) if in_metres else (s.longitude_deg, s.latitude_deg) for s in sites]
    others = np.array([pair for s, pair in zip(sites, pairs, strict=True) if s is not site], float)
    swapped = np.array(pairs[sites.index(site)][::-1], float)
    if (np.abs(swapped - others.mean(axis=0)) > np.ptp(others, axis=0)).any():
        return ""
    return f" Its {'x and y' if in_metres else 'latitude and longitude'} seem to be swapped."


def _overlapping_lines(sectors: list[Sector]) -> list[int]:
    lines = []
    for _, group in groupby(sectors, _position):
        site = sorted(group, key=lambda sector: sector.azimuth_deg)
        for sector, before in zip(site, [site[-1], *site[:-1]], strict=True):
            if 0 < (sector.azimuth_deg - before.azimuth_deg) % 360 < _OVERLAP_DEG:
                lines += [before.line, sector.line]
    return lines
