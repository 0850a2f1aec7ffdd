"""Attachment and turns, compiled. `network.scheduling` is the reference."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels import lanes
from patterncraft.network.kernels.jit import subroutine
from patterncraft.network.kernels.lanes import LANES
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.paths import LinkRows, Records
from patterncraft.network.kernels.system_arrays import system_arrays
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices

Servers = NDArray[np.int32]
"""Each user's server, or -1, with spare columns."""


class Queues(NamedTuple):
    """What filling the places in turns needs, and room for listing the users who wait."""

    places: Indices  # (servers,): how many each has
    audible_start: Indices  # as in `SystemArrays`
    start: Indices  # (servers + 1,): where each one's users start in the list
    listed: Indices  # (U,)


def queues_for(system: System) -> Queues | None:
    """Return None if there is no handover, and so no queue."""
    if not system.has_handover:
        return None
    places, audible_start = system.places_of_server, system_arrays(system).audible_start
    start, listed = np.empty(len(places) + 1, np.intp), np.empty(system.layout.users, np.intp)
    return Queues(places, audible_start, start, listed)


@subroutine
def attach_by_position(
    arrays: Records,
    rows: Records,
    nearest_serves: bool,
    nearest_array: Indices,
    snr: Floats,
    server: Servers,
) -> None:
    """Fill in each user's server within its cell."""
    cells = arrays[-1].cell + 1
    sectors, users = len(arrays) // cells, len(nearest_array) // cells
    for cell in range(cells):
        own, first = cell * sectors, cell * users
        if nearest_serves:
            for u in range(first, first + users):
                server[u] = own + nearest_array[u] if snr[own + nearest_array[u], u] > 0 else -1
        else:
            _attach(arrays, rows, (0, own, own + sectors), (first, first + users), snr, server)


@subroutine
def attach_to_strongest(
    arrays: Records, rows: LinkRows, user_start: Indices, snr: Floats, server: Servers
) -> None:
    """Fill in each user's server among all that have a path to it."""
    for h in range(len(rows.used)):
        users = user_start[h], user_start[h + 1]
        _attach(arrays, rows.of, (h, 0, rows.used[h]), users, snr, server)


@subroutine
def _attach(
    arrays: Records,
    rows: Records,
    among: tuple[int, int, int],
    users: tuple[int, int],
    snr: Floats,
    server: Servers,
) -> None:
    """Choose the server with the greatest SNR summed over its arrays, for a range of users.

    ``among`` is their neighbourhood, and the range of its rows to choose from.
    """
    h, first, stop = among
    for u in range(users[0], users[1], LANES):
        total, strongest, chosen = lanes.repeated(0), lanes.repeated(0), lanes.repeated(-1)
        for r in range(first, stop):
            array, total = arrays[rows[h, r].array], total + lanes.load(snr, (r, u))
            if array.is_last:
                is_best = total > strongest
                chosen = lanes.where(is_best, lanes.repeated(array.server), chosen)
                total, strongest = lanes.repeated(0), lanes.where(is_best, total, strongest)
        lanes.store(server, u, chosen)


@subroutine
def mark_busy_servers(server: Servers, arrays: Records) -> None:
    for t in range(len(arrays)):
        arrays[t].has_users = False
    for u in range(len(server)):
        if server[u] >= 0:
            arrays[np.uintp(server[u])].has_users = True


@subroutine
def queue_users(server: Servers, queue: Indices, queues: Queues, airtime_share: Floats) -> None:
    """List each server's users in the queue's order, and find the share of turns that each gets."""
    places, _, start, listed = queues
    for each in range(len(start)):
        start[each] = 0
    for u in range(len(queue)):
        if server[u] >= 0:
            start[np.uintp(server[u])] += 1
    for u in range(len(queue)):
        if server[u] >= 0:
            share = places[np.uintp(server[u])] / start[np.uintp(server[u])]
            airtime_share[u] = share if share < 1.0 else 1.0
    for each in range(len(places)):
        start[each + 1] += start[each]
    for place in range(len(queue) - 1, -1, -1):  # each list fills from its end back to its start
        own = server[np.uintp(queue[place])]
        if own >= 0:
            start[np.uintp(own)] -= 1
            listed[np.uintp(start[np.uintp(own)])] = queue[place]


@subroutine
def fill_places(
    queues: Queues, neighbourhood: Indices, turn: int, nobody: int, places: Records
) -> bool:
    """Put the users of a turn in their places. Return whether it is the first for any."""
    places_of_server, audible_start, start, listed = queues
    has_new_users = False
    for n in range(len(places)):
        place = places[n]
        first, at_once = start[place.owner], places_of_server[place.owner]
        waiting, called = start[np.uintp(place.owner + 1)] - first, place.position + turn * at_once
        place.user, place.audible, place.is_first = nobody, 0, called < waiting
        has_new_users |= place.is_first
        if place.position < waiting:
            if not place.is_first:
                called = called % waiting if waiting > at_once else place.position
            place.user = listed[np.uintp(first + called)]
            place.neighbourhood = h = np.uintp(neighbourhood[place.user])
            place.first_audible = audible_start[h, place.pilot]
            place.audible = audible_start[h, np.uintp(place.pilot + 1)] - place.first_audible
    return has_new_users
