"""A `System`, and one turn of it, in the plain types that compiled code can read."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.paths import Records, link_rows, record
from patterncraft.network.sinr import sum_by
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray

Numbers = NDArray[np.uint32]
"""Indices that are known not to be negative, which spares compiled code a test."""

_ARRAY = record(
    antennas=float,
    budget=float,
    cell=np.uintp,
    server=np.intp,
    is_last=bool,  # of its server's arrays
    physical=np.uintp,
    physical_budget=float,  # of the physical array that has this number
    first_known=np.uint32,  # where `Planning.arrays` lists those that its cell knows
    stop_known=np.uint32,
    # The rest change from drop to drop, or from turn to turn.
    has_users=bool,  # of the server that has this number
    spent=float,  # its budget, or 0 if it is silent
    gain=float,  # its antennas, less those that zero-forcing spends
    pilots=float,  # how many the physical array serves
    last_pilot=np.intp,
    per_weight=float,  # its budget over the sum of its users' weights
)
_PLACE = record(
    owner=np.uint32,  # this and the next two are as in `Places`
    position=np.int32,
    cell=np.uint32,
    pilot=np.uint32,
    first_beam=np.uint32,
    stop_beam=np.uint32,
    first_known=np.uint32,  # where `Planning.sharers` lists those that its cell knows
    stop_known=np.uint32,
    # The rest change from turn to turn.
    user=np.uint32,  # in an empty place, the last of the spare columns, which has no links
    neighbourhood=np.uint32,
    first_audible=np.uint32,  # where `TurnArrays.audible` lists the beams that its user hears
    audible=np.uint32,  # how many they are
    is_first=bool,
    weight=float,  # for sharing out power
    nulled=float,  # the interference that zero-forcing removes
    planned_nulled=float,  # the same, as power control reckons it
)
_BEAM = record(
    place=np.uint32,
    number=np.uint32,  # among its place's beams
    is_last=bool,  # of its place's beams
    # The rest change from turn to turn.
    serves=bool,  # whether the place has a user whom some array reaches
    array=np.uint32,
    own_snr=np.float32,  # of the link to its own user
    heard=float,  # the noise, and the SNR of all users on its pilot
    mmse=float,  # the estimate captures this times the square of a link's SNR
    planned_mmse=float,  # the same, as power control reckons it
    nulling=float,  # zero-forcing removes this times the square of a link's SNR
    eta=float,
    amplitude=float,  # what a user receives, over its link's SNR
)


class Rules(NamedTuple):
    nearest_serves: bool
    is_uniform: bool
    is_decentralized: bool
    pilot_noise: float  # rho_dl / (rho_ul tau_p)


class Planning(NamedTuple):
    """What each cell knows of the network. It is empty unless power control is decentralized."""

    arrays: Numbers  # cell by cell
    sharers: Numbers  # place by place: the places on its pilot, itself included
    budget: FloatArray  # (cells, T), by physical array; only zero-forcing needs it


class TurnArrays(NamedTuple):
    """The N places, in the order of their pilots, and a beam from each array that serves one.

    A user hears the beams on its pilot from the arrays that have a path to its neighbourhood. Their
    number hardly grows with the network, so the work of a turn is in proportion to its users.
    """

    places: Records
    beams: Records
    audible: Numbers  # beams, listed for each neighbourhood and pilot
    cross_snr: NDArray[np.float32]  # (N, most): to each place's user, along its audible beams


class SystemArrays(NamedTuple):
    """The records are to be copied, since the kernel writes to them."""

    rules: Rules
    first_array: Numbers  # (servers + 1,)
    arrays: Records  # (T,)
    places: Records
    beams: Records
    audible: Numbers
    audible_start: Indices  # (H, pilots + 1): where each of the lists in ``audible`` starts
    planning: Planning

    def empty_turn(self) -> TurnArrays:
        """Return room for any one turn. Without handover, its places already hold their users."""
        cross_snr = np.empty((len(self.places), np.diff(self.audible_start).max()), np.float32)
        return TurnArrays(copied(self.places), copied(self.beams), self.audible, cross_snr)


def copied(records: Records) -> Records:
    """Return a copy. NumPy's own goes field by field, which takes ten times as long."""
    return records.view(np.uint8).copy().view(records.dtype)


@lru_cache(maxsize=16)
def system_arrays(system: System) -> SystemArrays:
    rules = Rules(
        nearest_serves=system.rules.association == "nearest",
        is_uniform=system.power == "upa",
        is_decentralized=system.is_decentralized,
        pilot_noise=system.downlink_snr / system.pilot_snr,
    )
    arrays, (places, beams) = _arrays(system), _places_and_beams(system)
    audible, start = _audible_beams(system, places[beams["place"]])
    if not system.has_handover:
        places["user"] = places["owner"] * system.scenario.users_per_cell + places["position"]
        places["first_audible"] = start[0, places["pilot"]]
        places["audible"], places["is_first"] = np.diff(start)[0, places["pilot"]], True
    first_array = system.server_first_array.astype(np.uint32)
    planning = _planning(system, arrays, places)
    return SystemArrays(rules, first_array, arrays, places, beams, audible, start, planning)


def _arrays(system: System) -> Records:
    layout, first_array = system.layout, system.server_first_array
    arrays = np.zeros(layout.arrays, _ARRAY)
    arrays["antennas"] = arrays["gain"] = system.antennas
    arrays["budget"], arrays["cell"] = layout.array_budget, layout.array_cell
    arrays["server"] = np.repeat(np.arange(len(first_array) - 1), np.diff(first_array))
    arrays["is_last"][first_array[1:] - 1] = True
    arrays["physical"] = system.physical_array
    arrays["physical_budget"] = sum_by(system.physical_array, layout.array_budget, layout.arrays)
    return arrays


def _places_and_beams(system: System) -> tuple[Records, Records]:
    exists = system.places.owner >= 0
    owner, position, cell = (each[exists] for each in system.places)
    counts = system.layout.cell_sectors[cell].clip(max=system.most_serving_arrays)
    places = np.zeros(len(owner), _PLACE)
    places["owner"], places["position"], places["cell"] = owner, position, cell
    places["pilot"], places["weight"] = np.nonzero(exists)[0], 1.0
    places["first_beam"], places["stop_beam"] = counts.cumsum() - counts, counts.cumsum()

    beams, place = np.zeros(counts.sum(), _BEAM), np.repeat(np.arange(len(places)), counts)
    beams["place"], beams["number"] = place, np.arange(len(beams)) - places["first_beam"][place]
    beams["is_last"] = beams["number"] == counts[place] - 1
    return places, beams


def _audible_beams(system: System, place_of_beam: Records) -> tuple[Numbers, Indices]:
    rows, pilots = link_rows(system.layout), system.pilots
    has_path = rows.row[:, system.layout.cell_first_array[:-1]] < rows.of.shape[1]
    neighbourhood, beam = np.nonzero(has_path[:, place_of_beam["cell"]])
    lists = np.arange(len(has_path))[:, None] * pilots + np.arange(pilots + 1)
    start = (neighbourhood * pilots + place_of_beam["pilot"][beam]).searchsorted(lists)
    return beam.astype(np.uint32), start


def _planning(system: System, arrays: Records, places: Records) -> Planning:
    """Return the lists of what cells know, and note in the records where each one lies."""
    if not system.is_decentralized:
        return Planning(np.empty(0, np.uint32), np.empty(0, np.uint32), np.empty((0, 0)))
    layout, (owner, _, cell) = system.layout, system.places
    knows_array = layout.neighbours[:, layout.array_cell]
    knower, known_array = np.nonzero(knows_array)
    arrays["first_known"] = knower.searchsorted(layout.array_cell)
    arrays["stop_known"] = knower.searchsorted(layout.array_cell, "right")

    exists = owner >= 0
    number = exists.cumsum().reshape(exists.shape) - 1
    both_exist = exists[:, :, None] & exists[:, None]
    pilot, own, other = np.nonzero(layout.neighbours[cell[:, :, None], cell[:, None]] & both_exist)
    start = number[pilot, own].searchsorted(np.arange(len(places) + 1))
    places["first_known"], places["stop_known"] = start[:-1], start[1:]

    budget = np.zeros(knows_array.shape if system.precoder == "zf" else (0, 0))
    if budget.size:
        np.add.at(budget.T, system.physical_array, (knows_array * layout.array_budget).T)
    return Planning(known_array.astype(np.uint32), number[pilot, other].astype(np.uint32), budget)
