"""Hexagonal cells that wrap around: the paper's, with sites on corners, and 3GPP's, at centres."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.jit import compiled
from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import Scenario
from patterncraft.network.topology.layout import Layout, UserPlacement, unit_vector, whole_network
from patterncraft.units import FloatArray

CORNERS_DEG = np.array([0.0, 120.0, 240.0])
"""Where the paper's three arrays stand, seen from the centre of their cell."""
MAP_SQUARES = 16
"""A cell is mapped on this many squares each way, over a square of side 2 radii."""

_TOWARDS_A_NEIGHBOUR_DEG = 30.0
_TO_CORNERS = np.ascontiguousarray(unit_vector(CORNERS_DEG).T)
_SECTOR_EDGES = unit_vector(CORNERS_DEG - 60.0), unit_vector(CORNERS_DEG + 60.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class HexagonalLayout(Layout):
    """Flat-topped cells, with as many sites as cells."""

    cell_radius_m: float
    cell_centres_m: FloatArray  # (cells, 2)
    wrap_offsets_m: FloatArray  # (7, 2): the network itself, then its six images
    has_central_sites: bool

    def place_users(self, scenario: Scenario, rng: DropRng) -> UserPlacement:
        return self.users_at(self._draw_offsets_m(scenario, rng))

    def users_at(self, offset_m: FloatArray) -> UserPlacement:
        """Return users at these offsets (D, U, 2) from the centres, hexagon by hexagon."""
        place = (offset_m / self.cell_radius_m + 1.0) * (MAP_SQUARES / 2)
        column, row = np.moveaxis(place.clip(0, MAP_SQUARES - 1).astype(np.uint16), -1, 0)
        first, second, third = np.moveaxis(offset_m @ _TO_CORNERS, -1, 0)
        return UserPlacement(
            position_m=offset_m + self.cell_centres_m.repeat(self.users // self.cells, axis=0),
            neighbourhood=np.zeros(row.shape, np.intp),
            is_counted=np.ones(row.shape, bool),
            nearest_array=np.where(third > np.maximum(first, second), 2, second > first),
            map_square=row * MAP_SQUARES + column,
        )

    def site_to_user_m(self, users: UserPlacement) -> tuple[FloatArray, FloatArray, FloatArray]:
        x_m, y_m, distance_m = out = np.empty((3, len(users.position_m), self.cells, self.users))
        users_m = np.ascontiguousarray(users.position_m.swapaxes(1, 2))
        _from_nearest_images(self.site_positions_m, users_m, self.wrap_offsets_m[1], *out)
        return x_m, y_m, distance_m

    def path_site_height_m(self, users: UserPlacement) -> FloatArray:
        return self.site_height_m[:1]

    def _draw_offsets_m(self, scenario: Scenario, rng: DropRng) -> FloatArray:
        """Return (D, U, 2) offsets, uniform over each user's third outside the disc at its site.

        A third is the rhombus a e1 + b e2, 0 <= a, b < 1, where e1 and e2 lead from the cell's
        centre to two corners. So the centre is (0, 0), and the corner between them is (1, 1).
        """
        users = scenario.users_per_cell
        draws = rng.uniform(4, self.cells, users)
        pick, order, ab = draws[:, 0], draws[:, 1], draws[:, 2:].reshape(len(draws), -1, 2)
        third = (3 * pick).astype(np.intp)
        if scenario.layout == "paper" and scenario.placement == "sector":
            evenly = users - users % 3
            third[..., :evenly] = np.arange(evenly) % 3
            third = np.take_along_axis(third, order.argsort(axis=-1), axis=-1)

        site = 0.0 if self.has_central_sites else 1.0

        def too_near(ab: FloatArray) -> NDArray[np.bool_]:
            a, b = ab[..., 0] - site, ab[..., 1] - site
            return a * a + b * b - a * b < (scenario.min_distance_m / self.cell_radius_m) ** 2

        while (rejected := too_near(ab)).any():
            counts = rejected.sum(axis=1)
            ab[rejected] = np.concatenate(
                [rng.generators[drop].random((counts[drop], 2)) for drop in np.flatnonzero(counts)]
            )
        first, second = (edge.take(third.reshape(len(ab), -1), axis=0) for edge in _SECTOR_EDGES)
        return self.cell_radius_m * (ab[..., :1] * first + ab[..., 1:] * second)


def hexagonal_layout(scenario: Scenario, *, omni: bool = False) -> HexagonalLayout:
    """Lay out a scenario's rings. With ``omni``, each cell has one array, at its centre."""
    rings, radius_m = scenario.rings, scenario.cell_radius_m
    span = range(-rings, rings + 1)
    q, r = np.array([(q, r) for q in span for r in span if abs(q + r) <= rings]).T
    axes_m = radius_m * np.sqrt(3.0) * unit_vector([30.0, 90.0])
    centres_m, cells = np.column_stack([q, r]) @ axes_m, len(q)

    x_m, y_m = np.array([rings + 1, rings]) @ axes_m
    images_deg = np.degrees(np.arctan2(y_m, x_m)) + 60 * np.arange(6)
    offsets_m = np.vstack([[0.0, 0.0], np.hypot(x_m, y_m) * unit_vector(images_deg)])

    def distances_m(points_m: FloatArray) -> FloatArray:
        apart_m = points_m[:, None, None] - points_m[:, None] + offsets_m
        return np.linalg.norm(apart_m, axis=-1).min(axis=-1)

    is_central = omni or scenario.layout == "hexagonal"
    arrays = 1 if omni else scenario.sectors_per_site
    array_cell = np.repeat(np.arange(cells), arrays)
    if is_central:
        sites_m, array_site = centres_m, array_cell
        boresight_deg = _TOWARDS_A_NEIGHBOUR_DEG + 360.0 * np.arange(arrays) / arrays
    else:
        arrays_m = (centres_m[:, None] + radius_m * unit_vector(CORNERS_DEG)).reshape(-1, 2)
        first_on_site = (distances_m(arrays_m) < 0.01 * radius_m).argmax(axis=1)
        sites, array_site = np.unique(first_on_site, return_inverse=True)
        sites_m, boresight_deg = arrays_m[sites], CORNERS_DEG + 180.0
    return HexagonalLayout(
        site_positions_m=sites_m,
        site_height_m=np.full(cells, scenario.site_height_m),
        array_site=array_site,
        array_cell=array_cell,
        array_boresight_deg=np.tile(boresight_deg, cells) % 360.0,
        array_tilts_deg=np.zeros((len(array_cell), 2)),
        array_budget=np.full(len(array_cell), 1.0 / arrays),
        cell_sectors=np.full(cells, scenario.sectors_per_site),
        pilot_reuse_group=(q - r) % 3,
        neighbours=distances_m(centres_m) < 2.0 * radius_m,
        neighbourhoods=whole_network(cells),
        users=cells * scenario.users_per_cell,
        counted_users=cells * scenario.users_per_cell,
        map_shape=(MAP_SQUARES, MAP_SQUARES),
        cell_radius_m=radius_m,
        cell_centres_m=centres_m,
        wrap_offsets_m=offsets_m,
        has_central_sites=is_central,
    )


@compiled
def _from_nearest_images(
    sites_m: FloatArray,
    users_m: FloatArray,
    wrap_m: FloatArray,
    x_m: FloatArray,
    y_m: FloatArray,
    distance_m: FloatArray,
) -> None:
    """Fill in x, y and distance from each site's nearest image to each user, given as (D, 2, U).

    The images, ``wrap_m`` apart, form a triangular lattice. That is a rectangular one with a point
    in the middle of each rectangle, so the nearest is found by rounding, not from seven distances.
    """
    drops, _, users = users_m.shape
    along_x, along_y = wrap_m[0], wrap_m[1]
    across_x, across_y = -np.sqrt(3.0) * along_y, np.sqrt(3.0) * along_x
    per_m2 = 1.0 / (along_x * along_x + along_y * along_y)
    for drop in range(drops):
        for site in range(len(sites_m)):
            site_x, site_y = sites_m[site, 0], sites_m[site, 1]
            for u in range(users):
                x, y = users_m[drop, 0, u] - site_x, users_m[drop, 1, u] - site_y
                along = (x * along_x + y * along_y) * per_m2
                across = (x * across_x + y * across_y) * (per_m2 / 3.0)
                along, across = along - np.rint(along), across - np.rint(across)
                to_middle = 0.5 * (abs(along) + 3.0 * abs(across) > 1.0)
                along -= np.copysign(to_middle, along)
                across -= np.copysign(to_middle, across)
                x, y = along * along_x + across * across_x, along * along_y + across * across_y
                x_m[drop, site, u], y_m[drop, site, u] = x, y
                distance_m[drop, site, u] = np.sqrt(x * x + y * y)
