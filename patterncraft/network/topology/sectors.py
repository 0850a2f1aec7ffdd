"""A user's own sites, as a list of sectors."""

import hashlib
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from patterncraft.units import FloatArray


class Sector(NamedTuple):
    """x is east and y is north. The azimuth is a compass bearing, and tilts are positive down."""

    site: str
    x_m: float
    y_m: float
    height_m: float
    azimuth_deg: float
    downtilt_deg: float = 0.0
    electrical_tilt_deg: float = 0.0
    power_dbm: float | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None


class SectorList:
    """Sectors, grouped by site. Two lists are equal if their sectors are."""

    def __init__(self, sectors: Iterable[Sector]) -> None:
        by_site: dict[str, list[Sector]] = {}
        for sector in sectors:
            by_site.setdefault(sector.site, []).append(sector)
        self.sites = tuple(map(tuple, by_site.values()))
        self.sectors = tuple(sector for site in self.sites for sector in site)
        self.digest = hashlib.sha256(repr(self.sectors).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SectorList) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    @cached_property
    def positions_m(self) -> FloatArray:
        return np.array([(site[0].x_m, site[0].y_m) for site in self.sites])

    @cached_property
    def heights_m(self) -> FloatArray:
        """Each site's height, which is the mean of its sectors'."""
        return np.array([np.mean([sector.height_m for sector in site]) for site in self.sites])

    @cached_property
    def distances_m(self) -> FloatArray:
        """The distance between each two sites."""
        return np.linalg.norm(self.positions_m[:, None] - self.positions_m, axis=-1)

    @cached_property
    def spacing_m(self) -> float:
        """The median distance from a site to its nearest neighbour."""
        return float(np.median(np.partition(self.distances_m, 1, axis=1)[:, 1]))
