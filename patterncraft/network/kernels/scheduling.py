"""Attachment and turns, compiled. `network.scheduling` is the reference."""

import numpy as np

from patterncraft.network.kernels.jit import subroutine
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.paths import LinkRows
from patterncraft.network.kernels.system_arrays import Records, Servers, TurnArrays
from patterncraft.network.topology.layout import Indices


@subroutine
def attach_by_position(
    arrays: Records,
    nearest_serves: bool,
    snr: Floats,
    nearest_array: Indices,
    server: Indices,
    owner: Indices,
) -> None:
    """Fill in each user's server within its cell, or -1, and the cell that owns its place."""
    cells = np.intp(arrays[-1].cell) + 1
    sectors, users = len(arrays) // cells, len(server) // cells
    for cell in range(cells):
        own = np.uintp(cell * sectors)
        for u in range(np.uintp(cell * users), np.uintp((cell + 1) * users)):
            best, strongest = own, snr[own, u]
            for t in range(own, np.uintp(own + sectors)):
                best = np.uintp(t) if snr[t, u] > strongest else best
                strongest = max(strongest, snr[t, u])
            if nearest_serves:
                best = np.uintp(own + nearest_array[u])
            server[u], owner[u] = np.intp(arrays[best].server) if snr[best, u] > 0 else -1, cell


@subroutine
def attach_to_strongest(
    arrays: Records,
    rows: LinkRows,
    snr: Floats,
    user_start: Indices,
    sums: Floats,
    server: Indices,
) -> None:
    """Fill in the server with the greatest SNR summed over its arrays, or -1 if all give none.

    ``sums`` is room for two numbers a user.
    """
    total, strongest = sums[0], sums[1]
    for u in range(len(server)):
        total[u], strongest[u], server[u] = 0.0, 0.0, -1
    for h in range(len(rows.used)):
        first, stop = np.uintp(user_start[h]), np.uintp(user_start[h + 1])
        for r in range(rows.used[h]):
            t = rows.array[h, r]
            candidate = np.intp(arrays[t].server)
            if t + 1 < len(arrays) and arrays[t + 1].server == arrays[t].server:
                for u in range(first, stop):
                    total[u] += snr[r, u]
                continue
            for u in range(first, stop):
                summed, best, chosen = total[u] + snr[r, u], strongest[u], server[u]
                server[u] = candidate if summed > best else chosen
                total[u], strongest[u] = 0.0, summed if summed > best else best


@subroutine
def list_by_owner(owner: Indices, queue: Indices, start: Indices, listed: Indices) -> None:
    """List each owner's users in the queue's order, from ``start[owner]`` to the next start."""
    for each in range(len(start)):
        start[each] = 0
    for u in range(len(owner)):
        start[np.uintp(max(owner[u], 0))] += owner[u] >= 0
    for each in range(len(start) - 1):
        start[each + 1] += start[each]
    for place in range(len(queue) - 1, -1, -1):  # each list fills from its end back to its start
        own = owner[np.uintp(queue[place])]
        if own >= 0:
            start[np.uintp(own)] -= 1
            listed[np.uintp(start[np.uintp(own)])] = queue[place]


@subroutine
def share_time(places_of_owner: Indices, owner: Indices, start: Indices, out: Floats) -> None:
    """Fill in the share of the turns in which each user has a place."""
    for u in range(len(owner)):
        own = np.uintp(max(owner[u], 0))
        waiting, places = start[np.uintp(own + 1)] - start[own], places_of_owner[own]
        out[u] = places / waiting if waiting > places else 1.0


@subroutine
def mark_busy_servers(server: Indices, arrays: Records) -> None:
    for t in range(len(arrays)):
        arrays[t].has_users = False
    for u in range(len(server)):
        if server[u] >= 0:
            arrays[np.uintp(server[u])].has_users = True


@subroutine
def fill_places(
    servers: Servers,
    server: Indices,
    start: Indices,
    listed: Indices,
    number: int,
    turn: TurnArrays,
) -> bool:
    """Fill ``turn`` with the users of this turn. Return whether it is the first for any."""
    first_array, places_of_owner, places = servers
    has_new_users = False
    for p in range(len(places)):
        c = np.uintp(0)
        for n in range(places.shape[1]):
            place = places[p, n]
            if place.owner < 0:
                break
            owner = np.uintp(place.owner)
            waiting, at_once = start[np.uintp(owner + 1)] - start[owner], places_of_owner[owner]
            if place.position >= waiting:
                continue
            sharer, called = turn.sharers[p, c], place.position + number * at_once
            sharer.is_first = called < waiting
            if called >= waiting:
                called = called % waiting if waiting > at_once else place.position
            u = np.uintp(listed[np.uintp(start[owner] + called)])
            own = np.uintp(max(server[u], 0))
            first, stop = first_array[own], first_array[np.uintp(own + 1)]
            sharer.user, sharer.cell = u, place.cell
            sharer.first_array, sharer.arrays = first, (stop - first) * (server[u] >= 0)
            has_new_users |= sharer.is_first
            c = np.uintp(c + 1)
        turn.taken[p] = c
    return has_new_users
