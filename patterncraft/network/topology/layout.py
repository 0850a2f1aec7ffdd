"""A layout as data: sites, arrays and cells, and the area over which users are placed."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import Scenario
from patterncraft.units import FloatArray

Indices = NDArray[np.intp]


class Neighbourhoods(NamedTuple):
    """The sites whose paths are simulated, for each of H groups of users.

    In a small network all users form one group, which has a path from every site. In a large one
    a group has paths from its near sites and from a sample of the far ones, each of which
    stands for ``weight`` sites.
    """

    sites: Indices  # (H, paths)
    weight: FloatArray  # (paths,)


class UserPlacement(NamedTuple):
    """U users in each of D drops, listed neighbourhood by neighbourhood."""

    position_m: FloatArray  # (D, U, 2)
    neighbourhood: Indices  # (D, U)
    is_counted: NDArray[np.bool_]  # (D, U); the others only load and interfere
    nearest_array: Indices  # (D, U): its index within the user's cell, in the paper's layout
    map_square: NDArray[np.uint16]  # (D, U): row times columns plus column, from the south-west


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout(ABC):
    """Sites, and T arrays listed cell by cell. A cell's arrays share one pool of pilots.

    Positions are (x, y) in metres, and angles run counter-clockwise from the x axis.
    """

    site_positions_m: FloatArray  # (sites, 2)
    site_height_m: FloatArray  # (sites,)
    array_site: Indices  # (T,)
    array_cell: Indices  # (T,)
    array_boresight_deg: FloatArray  # (T,)
    array_tilts_deg: FloatArray  # (T, 2): mechanical and electrical, added to the design's own
    array_budget: FloatArray  # (T,): its power as a share of bs_power_dbm
    cell_sectors: Indices  # (cells,); the Omni benchmark merges them into one array
    pilot_reuse_group: Indices  # (cells,): the pilot group under reuse 3
    neighbours: NDArray[np.bool_]  # (cells, cells): a cell and the six nearest to it
    neighbourhoods: Neighbourhoods
    users: int
    counted_users: int
    map_shape: tuple[int, int]

    @property
    def cells(self) -> int:
        return len(self.cell_sectors)

    @property
    def arrays(self) -> int:
        return len(self.array_site)

    @cached_property
    def cell_first_array(self) -> Indices:
        """Where each cell's arrays start, and where the last cell's end."""
        return self.array_cell.searchsorted(np.arange(self.cells + 1))

    @cached_property
    def distinct_tilts_deg(self) -> tuple[FloatArray, Indices]:
        """The different pairs of tilts, and which of them each array has."""
        tilts_deg, which = np.unique(self.array_tilts_deg, axis=0, return_inverse=True)
        return tilts_deg, which.ravel()

    @abstractmethod
    def place_users(self, scenario: Scenario, rng: DropRng) -> UserPlacement:
        """Draw the users of each drop."""

    @abstractmethod
    def site_to_user_m(self, users: UserPlacement) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return x, y and ground distance along each simulated path, each as (D, paths, U)."""

    @abstractmethod
    def path_site_height_m(self, users: UserPlacement) -> FloatArray:
        """Return the height of each path's site. It broadcasts to (D, paths, U)."""


def whole_network(sites: int) -> Neighbourhoods:
    """Return the neighbourhoods of a network in which every path is simulated."""
    return Neighbourhoods(np.arange(sites)[None], np.ones(sites))


def unit_vector(angle_deg: ArrayLike) -> FloatArray:
    angle_rad = np.radians(angle_deg)
    return np.stack([np.cos(angle_rad), np.sin(angle_rad)], axis=-1)
