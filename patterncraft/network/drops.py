"""Drops: users placed at random, and the paths from the sites to them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from patterncraft.network.propagation.angular_spread import LinkSpreads, draw_spreads
from patterncraft.network.propagation.model import PathGeometry
from patterncraft.network.propagation.registry import model_of
from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import Scenario
from patterncraft.network.topology.layout import Indices, Layout, UserPlacement
from patterncraft.units import FloatArray

# Stored studies depend on these numbers, and on the order of the draws within each stream.
_PLACEMENT, _FADING, _QUEUE, _SPREAD = range(4)


@dataclass(frozen=True, eq=False)
class Drops:
    """D drops of U users. The layout's neighbourhoods say from which site each path comes."""

    layout: Layout
    users: UserPlacement
    path_gain: FloatArray  # (D, paths, U), linear, with shadowing
    bearing_deg: FloatArray  # (D, paths, U), counter-clockwise from the x axis
    elevation_deg: FloatArray | None  # (D, paths, U), of departure; None in the azimuth-only model
    spreads: LinkSpreads | None  # None where all links have the same
    boresight_deg: FloatArray  # (D, arrays)
    queue: Indices | None  # (D, U): the order in which users are served; None without handover

    def __len__(self) -> int:
        return len(self.path_gain)

    def link_paths(self, drop: int) -> Indices:
        """Return the path of each link, as (arrays, U), or -1 where none is simulated."""
        sites = self.layout.neighbourhoods.sites
        path = np.full((len(self.layout.site_positions_m), len(sites)), -1)
        path[sites, np.arange(len(sites))[:, None]] = np.arange(sites.shape[1])
        return path[self.layout.array_site][:, self.users.neighbourhood[drop]]


def draw_drops(scenario: Scenario, layout: Layout, seed: int, indices: Sequence[int]) -> Drops:
    """Draw the drops with these indices. Each depends only on the scenario, seed and its index."""
    users = layout.place_users(scenario, DropRng(seed, indices, stream=_PLACEMENT))
    queue = spread_rng = None
    if scenario.attachment == "strongest":
        generators = DropRng(seed, indices, stream=_QUEUE).generators
        queue = np.stack([generator.permutation(layout.users) for generator in generators])
    if scenario.angular_spread != "none":
        spread_rng = DropRng(seed, indices, stream=_SPREAD)
    rng = DropRng(seed, indices, stream=_FADING)
    return draw_large_scale_fading(scenario, layout, users, rng, spread_rng, queue)


def draw_large_scale_fading(
    scenario: Scenario,
    layout: Layout,
    users: UserPlacement,
    rng: DropRng,
    spread_rng: DropRng | None = None,
    queue: Indices | None = None,
) -> Drops:
    """Complete drops whose users are already placed."""
    x_m, y_m, distance_m = layout.site_to_user_m(users)
    sites = layout.neighbourhoods.weight[:, None] if len(layout.neighbourhoods.sites) > 1 else None
    paths = PathGeometry(distance_m, layout.path_site_height_m(users), sites)
    loss = model_of(scenario).draw(scenario, paths, rng)
    spreads = draw_spreads(scenario, paths, loss, spread_rng) if spread_rng else None
    elevation_deg = None
    if scenario.geometry == "3d":
        rise_m = loss.user_height_m - paths.site_height_m
        elevation_deg = np.arctan(rise_m / distance_m) * (180 / np.pi)
        if spreads:
            elevation_deg = (elevation_deg - spreads.zod_offset_deg).clip(-90.0, 90.0)
    error_deg = np.zeros((len(distance_m), layout.arrays))
    if scenario.pointing_error_deg:
        error_deg += scenario.pointing_error_deg * rng.normal(layout.arrays)
    path_gain = np.exp(loss.loss_db * (-np.log(10.0) / 10.0))
    return Drops(
        layout=layout,
        users=users,
        path_gain=path_gain,
        bearing_deg=np.arctan2(y_m, x_m) * (180 / np.pi),
        elevation_deg=elevation_deg,
        spreads=spreads,
        boresight_deg=layout.array_boresight_deg + scenario.boresight_offset_deg + error_deg,
        queue=queue,
    )
