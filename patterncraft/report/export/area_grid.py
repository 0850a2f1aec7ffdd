"""The squares of a site list's maps, as rows for a table and as GeoJSON for a GIS."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from patterncraft import geodesy
from patterncraft.report.content import wording
from patterncraft.report.content.data_tables import DataTable
from patterncraft.study.results.record import AreaMap, Combination, Network, Record
from patterncraft.units import FloatArray

_ORIGIN_STEPS = 5
_DEGREE_DECIMALS = 6  # about 0.1 m


def grid_table(record: Record) -> DataTable:
    """Return a row for each square that had users, in each combination."""
    return [cells for cells, _ in _squares(record)]


def geojson_bytes(record: Record) -> bytes | None:
    """Return the squares as polygons and the sectors as points, if the sites have coordinates.

    The format is that of RFC 7946: longitude before latitude, and rings counter-clockwise.
    """
    features = [_feature("Polygon", [ring], cells) for cells, ring in _squares(record) if ring]
    for scenario, network in record.networks.items():
        for sector in network.sectors:
            if sector.latitude_deg is not None:
                place = [sector.longitude_deg, sector.latitude_deg]
                features.append(_feature("Point", place, {"scenario": scenario} | dict(sector)))
    if not features:
        return None
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _squares(record: Record) -> Iterator[tuple[dict[str, Any], list[list[float]]]]:
    """Yield each square's cells, and its outline in degrees, which is empty without coordinates."""
    for area in (each for each in record.area_maps if not each.is_baseline):
        baselines = [m for m in wording.rows_of(record.area_maps, area) if m.is_baseline]
        whose = area.model_dump(include={"design", *Combination.model_fields})
        corners_deg = _corners_deg(record.networks[area.scenario], area)
        for row, column in np.argwhere(area.users).tolist():
            cells = whose | {
                "x_m": round(sum(area.x_edges_m[column : column + 2]) / 2, 1),
                "y_m": round(sum(area.y_edges_m[row : row + 2]) / 2, 1),
            }
            ring = []
            if corners_deg is not None:
                square = corners_deg[row : row + 2, column : column + 2]
                ring = square[[0, 0, 1, 1, 0], [0, 1, 1, 0, 0]].round(_DEGREE_DECIMALS).tolist()
                longitude, latitude = square.mean(axis=(0, 1)).round(_DEGREE_DECIMALS).tolist()
                cells |= {"latitude": latitude, "longitude": longitude}
            rate_mbps = area.rate_mbps[row][column]
            cells |= {"users": area.users[row][column], "rate_mbps": rate_mbps}
            cells["sinr_db"] = area.sinr_db[row][column]
            for baseline in baselines:
                theirs = cells["baseline_rate_mbps"] = baseline.rate_mbps[row][column]
                cells["baseline_sinr_db"] = baseline.sinr_db[row][column]
                if rate_mbps is not None and theirs:
                    cells["gain_over_baseline"] = round(rate_mbps / theirs, 4)
            yield cells, ring


def _corners_deg(network: Network, area: AreaMap) -> FloatArray | None:
    """Return longitude and latitude at the grid's corners, with shape (north, east, 2)."""
    sector = network.sectors[0]
    if sector.latitude_deg is None or sector.longitude_deg is None:
        return None
    # The origin of the metres is the place from which the sector has its stored x and y.
    place_deg = origin_deg = sector.latitude_deg, sector.longitude_deg
    for _ in range(_ORIGIN_STEPS):
        x_m, y_m = geodesy.to_metres(*place_deg, origin_deg)
        latitude, longitude = geodesy.to_degrees(x_m - sector.x_m, y_m - sector.y_m, origin_deg)
        origin_deg = float(latitude), float(longitude)
    x_m, y_m = np.meshgrid(area.x_edges_m, area.y_edges_m)
    return np.dstack(geodesy.to_degrees(x_m, y_m, origin_deg)[::-1])
