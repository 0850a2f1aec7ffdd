"""Who serves each user, on which pilot and in which turn: the float64 reference.

A server is one array, or under coordination a cell. With handover, a server that has more users
than places serves them in turns, in the order of the drop's queue.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


class Turn(NamedTuple):
    """The users who are served at one time, arranged by pilot: P pilots with C places each."""

    user: Indices  # (P, C); -1 for an empty place
    cell: Indices  # (P, C)
    arrays: Indices  # (P, C, A): the server's arrays, padded to the most that any has
    serves: NDArray[np.bool_]  # (P, C, A); all False for a user whom no array reaches
    is_first: NDArray[np.bool_]  # (P, C): whether this is the user's first turn


@dataclass(frozen=True, eq=False)
class Schedule:
    server: Indices  # (U,); -1 for a user whom no array reaches
    airtime_share: FloatArray  # (U,)
    turns: list[Turn]


def attach_by_position(system: System, link_gain: FloatArray, nearest_array: Indices) -> Indices:
    """Return each user's server within the cell where it stands, which is the paper's rule."""
    users = np.arange(link_gain.shape[1])
    cell = users // system.scenario.users_per_cell
    own = link_gain.reshape(system.layout.cells, -1, len(users))[cell, :, users]
    if system.serves_by_cell:
        return np.where(own.any(axis=1), cell, -1)
    chosen = nearest_array if system.rules.association == "nearest" else own.argmax(axis=1)
    return np.where(own[users, chosen] > 0, system.layout.cell_first_array[cell] + chosen, -1)


def attach_to_strongest(system: System, link_gain: FloatArray) -> Indices:
    """Return each user's server: that with the greatest gain, summed over its arrays."""
    server_gain = np.add.reduceat(link_gain, system.server_first_array[:-1])
    return np.where(server_gain.any(axis=0), server_gain.argmax(axis=0), -1)


def schedule_users(system: System, server: Indices, queue: Indices | None) -> Schedule:
    """Fill the places, in as many turns as the fullest server needs. No queue means no handover."""
    owner, position, _ = system.places
    if queue is None:
        user = np.where(owner >= 0, owner * system.scenario.users_per_cell + position, -1)
        return Schedule(server, np.ones(len(server)), [_turn(system, server, user, user >= 0)])

    places = system.places_of_server
    queue = queue[server[queue] >= 0]
    listed = np.r_[queue[server[queue].argsort(kind="stable")], -1]
    load = np.bincount(server[queue], minlength=len(places))
    start, waiting = (load.cumsum() - load)[owner], load[owner]
    is_taken = (owner >= 0) & (position < waiting)
    turns = []
    for turn in range(int(np.ceil(load / places).max())):
        called = position + turn * places[owner] * (waiting > places[owner])
        user = np.where(is_taken, listed[start + called % waiting.clip(min=1)], -1)
        turns.append(_turn(system, server, user, position + turn * places[owner] < waiting))
    return Schedule(server, np.minimum(1.0, places / load.clip(min=1))[server], turns)


def _turn(system: System, server: Indices, user: Indices, is_first: NDArray[np.bool_]) -> Turn:
    own = np.where(user >= 0, server[user], -1)[..., None]
    arrays = system.server_first_array[own] + np.arange(system.most_serving_arrays)
    serves = (own >= 0) & (arrays < system.server_first_array[own + 1])
    return Turn(user, system.places.cell, arrays * serves, serves, is_first & (user >= 0))
