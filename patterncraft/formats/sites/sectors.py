"""From rows to sectors: positions in metres, rows grouped into sites, and carriers merged."""

from dataclasses import dataclass
from statistics import fmean, median_low

import numpy as np
from numpy.typing import ArrayLike

from patterncraft import geodesy
from patterncraft.errors import PatterncraftError
from patterncraft.formats.sites.columns import Columns
from patterncraft.formats.sites.headers import plain
from patterncraft.formats.sites.rows import SiteRow
from patterncraft.formats.sites.table import SiteTable, row_numbers
from patterncraft.units import FloatArray

MOST_SITES = 1000
MOST_SECTORS = 12
"""The most sectors that one site may have."""

_SAME_SITE_M = 30.0
_WIDEST_SITE_M = 150.0  # the sectors of one site may stand on the corners of a large roof
_NARROWEST_LIST_M = 60.0
_FARTHEST_KM = 500.0  # from the middle; the plane is then 0.3% short, and north is degrees off
_SWAPPED_SHARE = 0.2  # of its distance from the middle, to which swapping brings a swapped row
_SAME_AZIMUTH_DECIMALS = 1
_CARRIER_TOLERANCES = {"height_m": 3.0, "downtilt_deg": 1.0, "electrical_tilt_deg": 1.0}

Origin = tuple[float, float] | None


@dataclass(frozen=True)
class Sector:
    """One antenna array. All the sectors of a site have the same position."""

    site: str
    """The site's name, or if the list gives none, # and the number of its first row."""
    x_m: float
    """Metres east: as in the file, or of the list's origin if the file is in degrees."""
    y_m: float
    """Metres north, likewise."""
    height_m: float
    azimuth_deg: float
    """The compass bearing of boresight, clockwise from north, from 0 up to 360."""
    downtilt_deg: float
    """The mechanical tilt, positive down. It is 0 if the list gives none."""
    electrical_tilt_deg: float
    power_dbm: float | None
    """The transmitter's power for this sector, or None if the list gives none."""
    latitude_deg: float | None
    longitude_deg: float | None
    lines: tuple[int, ...]
    """The numbers of its rows in the file."""

    @property
    def line(self) -> int:
        """The number of its first row."""
        return self.lines[0]


def project(
    table: SiteTable, rows: list[SiteRow], columns: Columns
) -> tuple[list[SiteRow], Origin]:
    """Return the rows with their positions in metres, and the origin if they were in degrees."""
    east, north = np.array([(row.east, row.north) for row in rows]).T
    if "x" in columns:
        if 0 < max(np.ptp(east), np.ptp(north)) < _NARROWEST_LIST_M:
            x, y = columns["x"].header, columns["y"].header
            raise table.error(
                f"All the sites are within {_NARROWEST_LIST_M:g} m of each other, so '{x}' and "
                f"'{y}' seem not to be in metres. If they are degrees, name them with "
                f'"longitude={x},latitude={y}". If they are kilometres, add (km) to their headers.',
                rows[0].line,
            )
        return rows, None
    _check_degrees(table, rows, columns)
    origin_deg = median_low(north.tolist()), median_low(east.tolist())
    _check_strays(table, rows, origin_deg)
    latitude, longitude = origin_deg
    table.assumptions.append(
        f"The sites lie around {abs(latitude):.4f} degrees {'north' if latitude >= 0 else 'south'} "
        f"and {abs(longitude):.4f} degrees {'east' if longitude >= 0 else 'west'} (WGS 84)."
    )
    metres = np.transpose(geodesy.to_metres(north, east, origin_deg)).tolist()
    projected = [row._replace(east=x, north=y) for row, (x, y) in zip(rows, metres, strict=True)]
    return projected, origin_deg


def _check_degrees(table: SiteTable, rows: list[SiteRow], columns: Columns) -> None:
    outside = [row for row in rows if abs(row.north) > 90 or abs(row.east) > 360]
    if not outside:
        return
    row, is_everywhere = outside[0], len(outside) == len(rows)
    latitude, longitude = columns["latitude"].header, columns["longitude"].header
    advice = f"Correct them, or leave the site out with {_skip_place(table, rows, row)}."
    if abs(row.north) <= 360 and abs(row.east) <= 90:
        options = f'Add "latitude={longitude},longitude={latitude}".'
        advice = f"They seem to be swapped. {options if is_everywhere else advice}"
    elif is_everywhere:
        advice = f'If they are metres, add "x={longitude},y={latitude}".'
    raise table.error(
        f"Latitude {row.north:.10g} and longitude {row.east:.10g} are no place on Earth. {advice}",
        row.line,
    )


def _check_strays(table: SiteTable, rows: list[SiteRow], origin_deg: tuple[float, float]) -> None:
    """Raise for a row that is too far away to be projected, with the slip that explains it."""

    def distance_km(latitude: ArrayLike, longitude: ArrayLike) -> FloatArray:
        point_m = geodesy.earth_centred_m(latitude, longitude)
        return np.linalg.norm(point_m - geodesy.earth_centred_m(*origin_deg), axis=-1) / 1e3

    distances_km = distance_km([row.north for row in rows], [row.east for row in rows])
    if distances_km.max() <= _FARTHEST_KM:
        return
    row, far_km = rows[distances_km.argmax()], distances_km.max()
    slips = {
        "Its latitude and longitude seem to be swapped. ": (row.east, row.north),
        "Its latitude seems to have the wrong sign. ": (-row.north, row.east),
        "Its longitude seems to have the wrong sign. ": (row.north, -row.east),
    }
    near_km = min(_SWAPPED_SHARE * far_km, _FARTHEST_KM)
    cause = next((text for text, place in slips.items() if distance_km(*place) < near_km), "")
    raise table.error(
        f"The site at latitude {row.north:.10g} and longitude {row.east:.10g} is far from the "
        f"others: over {_FARTHEST_KM:g} km from their middle. {cause}Correct it, or leave it "
        f"out with {_skip_place(table, rows, row)}.",
        row.line,
    )


def _skip_place(table: SiteTable, rows: list[SiteRow], row: SiteRow) -> str:
    return table.skip_option(*(r.line for r in rows if (r.east, r.north) == (row.east, row.north)))


def group_sites(table: SiteTable, rows: list[SiteRow]) -> list[list[SiteRow]]:
    """Return the rows of each site. Rows with no site name go with those at the same place."""
    named: dict[object, list[SiteRow]] = {}
    for row in rows:
        named.setdefault(plain(row.site) or (row.east, row.north), []).append(row)
    for group in named.values():
        _check_one_place(table, group)
    groups = list(named.values())
    centres_m = np.array([_centre_m(group) for group in groups])
    is_free = np.ones(len(groups), bool)
    sites: list[list[SiteRow]] = []
    while is_free.any():
        if len(sites) == MOST_SITES:
            raise table.error(
                f"Here the list passes the limit of {MOST_SITES} sites. Keep one area, with "
                f"options such as only_latitude=52.3..52.4 or only_x=0..5000. "
                f"{table.filter_advice()}",
                groups[is_free.argmax()][0].line,
            )
        is_near = is_free & (np.hypot(*(centres_m - centres_m[is_free.argmax()]).T) <= _SAME_SITE_M)
        together = [groups[at] for at in np.flatnonzero(is_near)]
        whole = [g for g in together if g[0].site and len({row.azimuth_deg for row in g}) > 1]
        if len(whole) > 1:
            raise _two_sites_in_one_place(table, *whole[:2])
        sites.append([row for group in together for row in group])
        is_free &= ~is_near
    if len(sites) < len(groups) or not all(row.site for row in rows):
        table.assumptions.append(
            f"Rows within {_SAME_SITE_M:g} m of each other are taken as one site."
        )
    return sites


def _check_one_place(table: SiteTable, rows: list[SiteRow]) -> None:
    first = rows[0]
    for row in rows:
        distance_m = np.hypot(row.east - first.east, row.north - first.north)
        if distance_m > _WIDEST_SITE_M:
            raise table.error(
                f"The site '{row.site}' is {distance_m:.0f} m from where row {first.line} puts it. "
                "Correct one of the two, or add site=none to tell sites apart by position alone.",
                row.line,
            )


def _two_sites_in_one_place(
    table: SiteTable, first: list[SiteRow], second: list[SiteRow]
) -> PatterncraftError:
    return table.error(
        f"The site '{second[0].site}' stands where '{first[0].site}' of row {first[0].line} does, "
        "so the list may mix several networks. "
        f"{table.filter_advice(row.line for row in first + second)} "
        "If they are one site, add site=none.",
        second[0].line,
    )


def _centre_m(rows: list[SiteRow]) -> tuple[float, float]:
    east, north = zip(*{(row.east, row.north) for row in rows}, strict=True)
    return fmean(east), fmean(north)


def merge_carriers(table: SiteTable, sites: list[list[SiteRow]], origin: Origin) -> list[Sector]:
    """Return a sector for each azimuth of each site. Where its rows differ, it has their median."""
    sectors: list[Sector] = []
    differing: list[int] = []
    for rows in sites:
        name = rows[0].site or f"#{rows[0].line}"
        by_azimuth: dict[float, list[SiteRow]] = {}
        for row in rows:
            azimuth_deg = round(row.azimuth_deg, _SAME_AZIMUTH_DECIMALS) % 360
            by_azimuth.setdefault(azimuth_deg, []).append(row)
        if len(by_azimuth) > MOST_SECTORS:
            raise table.error(
                f"The site '{name}' has {len(by_azimuth)} azimuths, and the limit is "
                f"{MOST_SECTORS} sectors a site. {table.filter_advice(row.line for row in rows)}",
                rows[0].line,
            )
        x_m, y_m = _centre_m(rows)
        degrees = [None, None] if origin is None else _rounded_degrees(x_m, y_m, origin)
        for carriers in by_azimuth.values():
            values = {key: [getattr(row, key) for row in carriers] for key in _CARRIER_TOLERANCES}
            if any(np.ptp(values[key]) > most for key, most in _CARRIER_TOLERANCES.items()):
                differing.append(carriers[0].line)
            powers_dbm = [row.power_dbm for row in carriers if row.power_dbm is not None]
            sectors.append(
                Sector(
                    site=name,
                    x_m=x_m,
                    y_m=y_m,
                    azimuth_deg=carriers[0].azimuth_deg,
                    **{key: median_low(numbers) for key, numbers in values.items()},
                    power_dbm=median_low(powers_dbm) if powers_dbm else None,
                    latitude_deg=degrees[0],
                    longitude_deg=degrees[1],
                    lines=tuple(row.line for row in carriers),
                )
            )
    _describe_merging(table, sites, len(sectors), differing)
    return sectors


def _rounded_degrees(x_m: float, y_m: float, origin: tuple[float, float]) -> list[float | None]:
    return [round(float(angle), 9) for angle in geodesy.to_degrees(x_m, y_m, origin)]


def _describe_merging(
    table: SiteTable, sites: list[list[SiteRow]], sectors: int, differing: list[int]
) -> None:
    if (rows := sum(map(len, sites))) > sectors:
        table.assumptions.append(
            f"{rows} rows are merged into {sectors} sectors, since rows of one site with the same "
            "azimuth are taken as carriers of one antenna. A sector has the median of their "
            "heights, tilts and powers."
        )
    if spread := sum(len({(row.east, row.north) for row in site}) > 1 for site in sites):
        table.assumptions.append(
            f"At {spread} of {len(sites)} sites the rows give different positions, and all the "
            "sectors are put at their mean."
        )
    if differing:
        table.warnings.append(
            f"The carriers of one sector differ in height or tilt ({row_numbers(differing)} of the "
            "site list), and their median is used. To use one band's values, keep its rows with "
            "only_COLUMN=VALUE."
        )
