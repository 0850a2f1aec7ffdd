"""A `System`, and one turn of it, in the plain types that compiled code can read.

Values that belong together are fields of one structured array. Each further array that a compiled
function takes adds to the time it needs to compile.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.sinr import sum_by
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray

Records = NDArray[Any]


def _record(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


_PLACE = _record(owner=np.intp, position=np.intp, cell=np.uintp)  # as in `Places`
_ARRAY = _record(
    antennas=float,
    budget=float,
    cell=np.uintp,
    server=np.uintp,
    physical=np.uintp,
    physical_budget=float,  # of the physical array that has this number
    # The rest change from drop to drop, or from turn to turn.
    has_users=bool,  # of the server that has this number
    gain=float,  # its antennas, less those that zero-forcing spends
    pilots=float,  # how many the physical array serves
    last_pilot=np.intp,
    per_weight=float,  # its budget over the sum of its users' weights
)
_SHARER = _record(
    user=np.uintp,
    cell=np.uintp,
    first_array=np.uintp,
    arrays=np.uintp,  # how many serve the user; 0 if none reaches it
    is_first=bool,
    weight=float,  # for sharing out power
    nulled=float,  # the interference that zero-forcing removes
)
_BEAM = _record(
    mmse=float,  # the estimate captures this times the square of a link's SNR
    eta=float,
    amplitude=float,  # what a user receives, over its link's SNR
    is_distinct=bool,  # marks one beam for each pilot of a physical array
)


class Rules(NamedTuple):
    nearest_serves: bool
    zero_forcing: bool
    is_uniform: bool
    is_decentralized: bool
    pilot_noise: float  # rho_dl / (rho_ul tau_p)


class Servers(NamedTuple):
    """Who can serve users, and in which places. An owner of places is as in `Places`."""

    first_array: Indices  # (servers + 1,)
    places_of_owner: Indices
    places: Records  # (P, C)


class Planning(NamedTuple):
    """What each cell's power control knows of the network."""

    knows_cell: NDArray[np.bool_]  # (cells, cells)
    known_arrays: NDArray[np.int32]  # (cells, most); -1 pads the rows
    known_budget: FloatArray  # (cells, T), by physical array


class TurnArrays(NamedTuple):
    """The users of one turn, by pilot. The first ``taken[p]`` sharers of pilot p are in use."""

    taken: NDArray[np.uintp]  # (P,)
    sharers: Records  # (P, C)
    beams: Records  # (P, C, A): one from each serving array
    cross_snr: NDArray[np.float32]  # (P, C, A, C): from each serving array to each sharer


class SystemArrays(NamedTuple):
    rules: Rules
    servers: Servers
    planning: Planning
    arrays: Records  # (T,); to be copied, since the kernel writes to it


@lru_cache(maxsize=64)
def system_arrays(system: System) -> SystemArrays:
    layout, first_array = system.layout, system.server_first_array
    rules = Rules(
        nearest_serves=system.rules.association == "nearest",
        zero_forcing=system.precoder == "zf",
        is_uniform=system.power == "upa",
        is_decentralized=system.is_decentralized,
        pilot_noise=system.downlink_snr / system.pilot_snr,
    )
    places = np.empty(system.places.owner.shape, _PLACE)
    places["owner"], places["position"], places["cell"] = system.places
    in_cells = np.full(layout.cells, system.scenario.users_per_cell)
    places_of_owner = system.places_of_server if system.has_handover else in_cells

    arrays = np.zeros(layout.arrays, _ARRAY)
    arrays["antennas"] = arrays["gain"] = system.antennas
    arrays["budget"], arrays["cell"] = layout.array_budget, layout.array_cell
    arrays["server"] = np.repeat(np.arange(len(first_array) - 1), np.diff(first_array))
    arrays["physical"] = system.physical_array
    arrays["physical_budget"] = sum_by(system.physical_array, layout.array_budget, layout.arrays)
    servers = Servers(first_array, places_of_owner, places)
    return SystemArrays(rules, servers, _planning(system), arrays)


def _planning(system: System) -> Planning:
    layout = system.layout
    is_known = layout.neighbours[:, layout.array_cell]
    known_budget = np.zeros(is_known.shape)
    np.add.at(known_budget.T, system.physical_array, (is_known * layout.array_budget).T)
    listed = np.argsort(~is_known, axis=1, kind="stable")[:, : is_known.sum(axis=1).max()]
    listed = np.where(np.take_along_axis(is_known, listed, axis=1), listed, -1)
    return Planning(layout.neighbours, listed.astype(np.int32, order="C"), known_budget)


def empty_turn(system: System) -> TurnArrays:
    """Return room for any one turn."""
    pilots, places = system.places.owner.shape
    sharers = np.zeros((pilots, places), _SHARER)
    sharers["weight"] = 1.0
    beams = np.zeros((pilots, places, system.most_serving_arrays), _BEAM)
    cross_snr = np.zeros((*beams.shape, places), np.float32)
    return TurnArrays(np.zeros(pilots, np.uintp), sharers, beams, cross_snr)
