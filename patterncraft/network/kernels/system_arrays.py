"""A `System`, and one turn of it, in the plain types that compiled code can read."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.sinr import sum_by
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


class Servers(NamedTuple):
    """Who can serve users, and in which places. An owner of places is as in `Places`."""

    has_handover: bool
    nearest_serves: bool
    first_array: Indices  # (servers + 1,)
    of_array: Indices  # (T,)
    places_of_owner: Indices
    place_owner: Indices  # (P, C)
    place_position: Indices  # (P, C)
    place_cell: Indices  # (P, C)


class Radios(NamedTuple):
    antennas: FloatArray  # (T,)
    budget: FloatArray  # (T,)
    cell: Indices  # (T,)
    physical: Indices  # (T,)
    physical_budget: FloatArray  # (T,), by physical array
    pilot_noise: float  # rho_dl / (rho_ul tau_p)
    zero_forcing: bool


class Planning(NamedTuple):
    """What each cell's power control knows of the network."""

    is_uniform: bool
    is_decentralized: bool
    knows_cell: NDArray[np.bool_]  # (cells, cells)
    known_arrays: NDArray[np.uint32]  # (cells, most): the first ``known_count`` of each row
    known_count: Indices  # (cells,)
    known_budget: FloatArray  # (cells, T), by physical array


class TurnArrays(NamedTuple):
    """The users of one turn, by pilot. The first ``sharers[p]`` places of pilot p are taken."""

    sharers: NDArray[np.uintp]  # (P,)
    user: NDArray[np.uintp]  # (P, C)
    cell: NDArray[np.uintp]  # (P, C)
    first_array: NDArray[np.uintp]  # (P, C)
    arrays: NDArray[np.uintp]  # (P, C): how many serve the user; 0 if none reaches it
    is_first: NDArray[np.bool_]  # (P, C)
    cross_snr: NDArray[np.float32]  # (P, C, A, C): from each serving array to each sharer
    mmse: FloatArray  # (P, C, A): the estimate captures this times the square of a link's SNR
    eta: FloatArray  # (P, C, A)


class SystemArrays(NamedTuple):
    servers: Servers
    radios: Radios
    planning: Planning


@lru_cache(maxsize=64)
def system_arrays(system: System) -> SystemArrays:
    layout, first_array = system.layout, system.server_first_array
    is_known = layout.neighbours[:, layout.array_cell]
    known_budget = np.zeros(is_known.shape)
    np.add.at(known_budget.T, system.physical_array, (is_known * layout.array_budget).T)
    known_count = is_known.sum(axis=1)
    known_arrays = np.argsort(~is_known, axis=1, kind="stable")[:, : known_count.max()]
    in_cells = np.full(layout.cells, system.scenario.users_per_cell)
    return SystemArrays(
        Servers(
            system.has_handover,
            system.rules.association == "nearest",
            first_array,
            np.repeat(np.arange(len(first_array) - 1), np.diff(first_array)),
            system.places_of_server if system.has_handover else in_cells,
            *system.places,
        ),
        Radios(
            antennas=system.antennas.astype(float),
            budget=layout.array_budget,
            cell=layout.array_cell,
            physical=system.physical_array,
            physical_budget=sum_by(system.physical_array, layout.array_budget, layout.arrays),
            pilot_noise=system.downlink_snr / system.pilot_snr,
            zero_forcing=system.precoder == "zf",
        ),
        Planning(
            is_uniform=system.power == "upa",
            is_decentralized=system.is_decentralized,
            knows_cell=layout.neighbours,
            known_arrays=known_arrays.astype(np.uint32, order="C"),
            known_count=known_count,
            known_budget=known_budget,
        ),
    )


def empty_turn(system: System) -> TurnArrays:
    """Return room for any one turn."""
    shape = system.places.owner.shape
    served = (*shape, system.most_serving_arrays)
    user, cell, first_array, arrays = np.zeros((4, *shape), np.uintp)
    return TurnArrays(
        sharers=np.zeros(shape[0], np.uintp),
        user=user,
        cell=cell,
        first_array=first_array,
        arrays=arrays,
        is_first=np.zeros(shape, bool),
        cross_snr=np.zeros((*served, shape[1]), np.float32),
        mmse=np.zeros(served),
        eta=np.zeros(served),
    )
