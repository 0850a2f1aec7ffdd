"""The layout of a user's own sites. Each site is a cell, and nothing wraps around."""

import math
from dataclasses import dataclass

import numpy as np

from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import Scenario
from patterncraft.network.topology.layout import (
    Indices,
    Layout,
    Neighbourhoods,
    UserPlacement,
    whole_network,
)
from patterncraft.network.topology.sectors import SectorList
from patterncraft.network.topology.service_area import ServiceArea
from patterncraft.schema import EntryError
from patterncraft.units import FloatArray, from_db

NEAR_SITES = 48
"""In a large network, every user has a path from this many sites around its nearest one."""
FAR_SITES_A_RING = 12
"""Beyond them, this many sites stand for twice as many, as many again for four times, and so on."""
MOST_SITES_SIMULATED_WHOLE = 100

_FEWEST_COUNTED_USERS = 5
_NEIGHBOURS = 6
_MAP_SQUARES_A_SPACING = 5
_MAP_SQUARES = (12, 64)
_REGROUPING_PASSES = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteListLayout(Layout):
    area: ServiceArea
    map_origin_m: FloatArray  # the south-west corner
    map_step_m: float

    def place_users(self, scenario: Scenario, rng: DropRng) -> UserPlacement:
        others = self.users - self.counted_users
        drawn = [self.area.draw(each, self.counted_users, others) for each in rng.generators]
        position_m, neighbourhood = (np.stack(part) for part in zip(*drawn, strict=True))
        if len(self.neighbourhoods.sites) == 1:
            neighbourhood[:] = 0
        order = neighbourhood.argsort(axis=1, kind="stable")
        position_m = np.take_along_axis(position_m, order[..., None], axis=1)
        rows, columns = self.map_shape
        place = ((position_m - self.map_origin_m) / self.map_step_m).clip(
            0, [columns - 1, rows - 1]
        )
        column, row = np.moveaxis(place.astype(np.uint16), -1, 0)
        return UserPlacement(
            position_m=position_m,
            neighbourhood=np.take_along_axis(neighbourhood, order, axis=1),
            is_counted=order < self.counted_users,
            nearest_array=np.zeros(order.shape, np.intp),
            map_square=row * columns + column,
        )

    def site_to_user_m(self, users: UserPlacement) -> tuple[FloatArray, FloatArray, FloatArray]:
        x_m, y_m = (
            users.position_m[:, None, :, axis]
            - self._by_path(self.site_positions_m[:, axis], users)
            for axis in (0, 1)
        )
        return x_m, y_m, np.sqrt(x_m * x_m + y_m * y_m)

    def path_site_height_m(self, users: UserPlacement) -> FloatArray:
        return self._by_path(self.site_height_m, users)

    def _by_path(self, by_site: FloatArray, users: UserPlacement) -> FloatArray:
        """Return the value of each path's site. It broadcasts to (D, paths, U)."""
        values = by_site[self.neighbourhoods.sites.T]
        if values.shape[1] == 1:
            return values[None]
        return np.ascontiguousarray(values.take(users.neighbourhood, axis=1).swapaxes(0, 1))


def site_list_layout(scenario: Scenario, *, omni: bool = False) -> SiteListLayout:
    """Lay out a scenario's own sites. With ``omni``, a site's sectors merge into one array."""
    sectors = scenario.sector_list
    assert sectors is not None
    border_m = sectors.spacing_m if scenario.border_m is None else scenario.border_m
    area = ServiceArea(sectors, scenario.min_distance_m, border_m)
    users = round(scenario.users_per_cell * area.whole_cells)
    counted = round(users * area.counted_share)
    if counted < _FEWEST_COUNTED_USERS:
        raise EntryError(
            f"Only {counted} of the {users} users among these {len(sectors.sites)} sites would be "
            f"counted, because those within border_m={border_m:.0f} of the sites' outer edge are "
            "not. Add the surrounding sites to the list, or set a smaller border, such as "
            f"border_m={border_m / 4 if border_m > 100 else 0:.0f}, or more users_per_cell."
        )

    cell_sectors = np.array([len(site) for site in sectors.sites])
    cell = np.repeat(np.arange(len(cell_sectors)), cell_sectors)
    power_dbm = np.array([each.power_dbm for each in sectors.sectors], dtype=float)
    budget = np.where(
        np.isnan(power_dbm), 1 / cell_sectors[cell], from_db(power_dbm - scenario.bs_power_dbm)
    )
    bearing_deg = np.array([each.azimuth_deg for each in sectors.sectors])
    tilts_deg = np.array(
        [(each.downtilt_deg, each.electrical_tilt_deg) for each in sectors.sectors]
    )
    if omni:
        budget, cell = np.bincount(cell, budget), np.arange(len(cell_sectors))
        bearing_deg = np.zeros(len(cell))
    if omni or scenario.geometry == "2d":
        tilts_deg = np.zeros((len(cell), 2))

    by_distance = sectors.distances_m.argsort(axis=1, kind="stable")
    neighbours = by_distance.argsort(axis=1) <= _NEIGHBOURS
    low_m, extent_m = area.counted_corners_m.min(axis=0), np.ptp(area.counted_corners_m, axis=0)
    squares = np.clip(_MAP_SQUARES_A_SPACING * extent_m.max() / sectors.spacing_m, *_MAP_SQUARES)
    step_m = float(extent_m.max() / math.ceil(squares))
    columns, rows = np.ceil(extent_m / step_m - 1e-9).astype(int).tolist()
    return SiteListLayout(
        site_positions_m=sectors.positions_m,
        site_height_m=sectors.heights_m,
        array_site=cell,
        array_cell=cell,
        array_boresight_deg=(90.0 - bearing_deg) % 360.0,
        array_tilts_deg=tilts_deg,
        array_budget=budget,
        cell_sectors=cell_sectors,
        pilot_reuse_group=pilot_reuse_groups(sectors),
        neighbours=neighbours,
        neighbourhoods=_neighbourhoods(by_distance),
        users=users,
        counted_users=counted,
        map_shape=(rows, columns),
        area=area,
        map_origin_m=low_m,
        map_step_m=step_m,
    )


def pilot_reuse_groups(sectors: SectorList) -> Indices:
    """Share three groups of pilots among the sites, so that near sites have different ones.

    The site with the least choice goes next, as in the DSATUR colouring of a graph, and takes the
    group that is weakest there. On a hexagonal grid this finds the regular pattern.
    """
    distances_m = sectors.distances_m + np.diag(np.full(len(sectors.sites), np.inf))
    closeness = (sectors.spacing_m / np.maximum(distances_m, 1.0)) ** 4
    group, strength = np.full(len(closeness), -1), np.zeros((len(closeness), 3))
    site = int(closeness.sum(axis=1).argmax())
    for _ in closeness:
        group[site] = strength[site].argmin()
        strength[:, group[site]] += closeness[site]
        pressure = np.sort(strength, axis=1) @ [0.0, 1.0, 1e-3]
        site = int(np.where(group < 0, pressure, -1.0).argmax())
    for site in list(range(len(group))) * _REGROUPING_PASSES:
        group[site] = np.bincount(group, closeness[site], minlength=3).argmin()
    return group


def _neighbourhoods(by_distance: Indices) -> Neighbourhoods:
    """Choose the paths of the users around each site, from its list of sites, nearest first.

    Far sites cannot be left out: together they matter, and in a city one with a line of sight can
    be the strongest of all. So each run of them is represented by a member chosen at random.
    """
    sites = len(by_distance)
    if sites <= MOST_SITES_SIMULATED_WHOLE:
        return whole_network(sites)
    far_lengths = np.repeat(2 ** np.arange(1, sites.bit_length()), FAR_SITES_A_RING)
    ends = np.unique(np.r_[np.ones(NEAR_SITES, int), far_lengths].cumsum().clip(max=sites))
    lengths = np.diff(ends, prepend=0)
    picks = ends - lengths + np.random.default_rng(0).integers(lengths, size=(sites, len(ends)))
    chosen = np.take_along_axis(by_distance, picks, axis=1)
    return Neighbourhoods(chosen, lengths.astype(float))
