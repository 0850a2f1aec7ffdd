"""Drops: users placed at random, and the paths from every site to every user."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.network.kernels.jit import compiled
from patterncraft.network.propagation.path_loss import draw_path_loss_db
from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import Scenario
from patterncraft.network.topology.layout import CORNERS_DEG, Layout, unit_vector
from patterncraft.units import FloatArray, wrap_deg

_SECTOR_EDGES = unit_vector(CORNERS_DEG - 60.0), unit_vector(CORNERS_DEG + 60.0)


@dataclass(frozen=True, eq=False)
class Drops:
    """D drops of U users, listed cell by cell. A user's place in its cell is its pilot."""

    layout: Layout
    offset_m: FloatArray  # (D, U, 2), from the centre of the user's own cell
    sector: NDArray[np.intp]  # (D, U): the nearest of the cell's three corners with an array
    path_gain: FloatArray  # (D, sites, U), linear, with shadowing
    bearing_deg: FloatArray  # (D, sites, U), counter-clockwise from the x axis
    elevation_deg: FloatArray | None  # (D, sites, U); None in the azimuth-only model
    boresight_deg: FloatArray  # (D, arrays)

    def __len__(self) -> int:
        return len(self.offset_m)

    def link_gain(self, pattern: RadiationPattern, drop: int) -> FloatArray:
        """Return pattern gain times path gain from every array to every user, as (arrays, U)."""
        site = self.layout.array_site
        azimuth_deg = wrap_deg(self.bearing_deg[drop, site] - self.boresight_deg[drop, :, None])
        if self.elevation_deg is None:
            gain = pattern.azimuth_gain(azimuth_deg)
        else:
            gain = pattern.gain(azimuth_deg, self.elevation_deg[drop, site])
        return gain * self.path_gain[drop, site]


def draw_drops(scenario: Scenario, layout: Layout, seed: int, indices: Sequence[int]) -> Drops:
    """Draw the drops with these indices. Each depends only on the scenario, seed and its index."""
    offset_m = _place_users(scenario, layout, DropRng(seed, indices, stream=0))
    return draw_large_scale_fading(scenario, layout, offset_m, DropRng(seed, indices, stream=1))


def draw_large_scale_fading(
    scenario: Scenario, layout: Layout, offset_m: FloatArray, rng: DropRng
) -> Drops:
    """Complete drops whose users are already placed."""
    position_m = offset_m + np.repeat(layout.cell_centres_m, scenario.users_per_cell, axis=0)
    east_m, north_m, distance_m = from_nearest_images_m(
        layout.site_positions_m, position_m, layout.wrap_offsets_m[1]
    )
    loss_db, height_m = draw_path_loss_db(scenario, distance_m, rng)
    elevation_deg = None
    if scenario.geometry == "3d":
        elevation_deg = np.arctan((height_m - scenario.site_height_m) / distance_m) * (180 / np.pi)
    error_deg = np.zeros((len(offset_m), len(layout.array_site)))
    if scenario.pointing_error_deg:
        error_deg += scenario.pointing_error_deg * rng.normal(len(layout.array_site))
    return Drops(
        layout=layout,
        offset_m=offset_m,
        sector=(offset_m @ unit_vector(CORNERS_DEG).T).argmax(axis=-1),
        path_gain=np.exp(loss_db * (-np.log(10.0) / 10.0)),
        bearing_deg=np.arctan2(north_m, east_m) * (180 / np.pi),
        elevation_deg=elevation_deg,
        boresight_deg=layout.array_boresight_deg + scenario.boresight_offset_deg + error_deg,
    )


@compiled
def from_nearest_images_m(
    sites_m: FloatArray, users_m: FloatArray, wrap_m: FloatArray
) -> FloatArray:
    """Return x, y and distance, (3, D, sites, U), from each site's nearest image to each user.

    The images, ``wrap_m`` apart, form a triangular lattice. That is a rectangular one with a point
    in the middle of each rectangle, so the nearest is found by rounding, not from seven distances.
    """
    drops, users, _ = users_m.shape
    out = np.empty((3, drops, len(sites_m), users))
    along_x, along_y = wrap_m[0], wrap_m[1]
    across_x, across_y = -np.sqrt(3.0) * along_y, np.sqrt(3.0) * along_x
    per_m2 = 1.0 / (along_x**2 + along_y**2)
    for drop in range(drops):
        for site in range(len(sites_m)):
            site_x, site_y = sites_m[site, 0], sites_m[site, 1]
            for u in range(users):
                x, y = users_m[drop, u, 0] - site_x, users_m[drop, u, 1] - site_y
                along = (x * along_x + y * along_y) * per_m2
                across = (x * across_x + y * across_y) * (per_m2 / 3.0)
                along, across = along - np.rint(along), across - np.rint(across)
                to_middle = 0.5 * (abs(along) + 3.0 * abs(across) > 1.0)
                along -= np.copysign(to_middle, along)
                across -= np.copysign(to_middle, across)
                x, y = along * along_x + across * across_x, along * along_y + across * across_y
                out[0, drop, site, u], out[1, drop, site, u] = x, y
                out[2, drop, site, u] = np.sqrt(x * x + y * y)
    return out


def _place_users(scenario: Scenario, layout: Layout, rng: DropRng) -> FloatArray:
    """Return (D, U, 2) offsets, uniform over each user's sector outside the disc at its site.

    A sector is the rhombus a e1 + b e2, 0 <= a, b < 1, where e1 and e2 lead from the cell's centre
    to the corners on either side of the array. So the centre is (0, 0) and the array is (1, 1).
    """
    cells, users = layout.cells, scenario.users_per_cell
    draws = rng.uniform(4, cells, users)
    pick, order, ab = draws[:, 0], draws[:, 1], draws[:, 2:].reshape(len(draws), -1, 2)
    sector = (3 * pick).astype(np.intp)
    if scenario.placement == "sector":
        evenly = users - users % 3
        sector[..., :evenly] = np.arange(evenly) % 3
        sector = np.take_along_axis(sector, order.argsort(axis=-1), axis=-1)

    site = 0.0 if len(layout.array_site) == cells else 1.0

    def too_near(ab: FloatArray) -> NDArray[np.bool_]:
        a, b = ab[..., 0] - site, ab[..., 1] - site
        return a * a + b * b - a * b < (scenario.min_distance_m / scenario.cell_radius_m) ** 2

    while (rejected := too_near(ab)).any():
        counts = rejected.sum(axis=1)
        ab[rejected] = np.concatenate(
            [rng.generators[drop].random((counts[drop], 2)) for drop in np.flatnonzero(counts)]
        )
    sector = sector.reshape(len(ab), -1)
    first, second = (edge.take(sector, axis=0) for edge in _SECTOR_EDGES)
    return scenario.cell_radius_m * (ab[..., :1] * first + ab[..., 1:] * second)
