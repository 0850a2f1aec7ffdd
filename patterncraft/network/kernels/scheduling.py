"""Attachment and turns, compiled. `network.scheduling` is the reference."""

import numpy as np

from patterncraft.network.kernels.jit import compiled
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.paths import LinkRows
from patterncraft.network.kernels.system_arrays import Servers, TurnArrays
from patterncraft.network.topology.layout import Indices


@compiled
def attach_by_position(
    servers: Servers, snr: Floats, nearest_array: Indices, server: Indices, owner: Indices
) -> None:
    """Fill in each user's server within its cell, or -1, and the cell that owns its place."""
    cells = len(servers.places_of_owner)
    arrays, users = len(servers.of_array) // cells, len(server) // cells
    for cell in range(cells):
        own = np.uintp(cell * arrays)
        for u in range(np.uintp(cell * users), np.uintp((cell + 1) * users)):
            best, strongest = own, snr[own, u]
            for t in range(own, np.uintp(own + arrays)):
                best = np.uintp(t) if snr[t, u] > strongest else best
                strongest = max(strongest, snr[t, u])
            if servers.nearest_serves:
                best = np.uintp(own + nearest_array[u])
            server[u], owner[u] = servers.of_array[best] if snr[best, u] > 0 else -1, cell


@compiled
def attach_to_strongest(
    servers: Servers, rows: LinkRows, snr: Floats, user_start: Indices, server: Indices
) -> None:
    """Fill in the server with the greatest SNR summed over its arrays, or -1 if all give none."""
    total, strongest = np.zeros(len(server), np.float32), np.zeros(len(server), np.float32)
    server.fill(-1)
    for h in range(len(rows.used)):
        first, stop = np.uintp(user_start[h]), np.uintp(user_start[h + 1])
        for r in range(rows.serving[h]):
            t = rows.array[h, r]
            candidate = servers.of_array[t]
            if t + 1 < servers.first_array[candidate + 1]:
                for u in range(first, stop):
                    total[u] += snr[r, u]
                continue
            for u in range(first, stop):
                summed, total[u] = total[u] + snr[r, u], 0.0
                server[u] = candidate if summed > strongest[u] else server[u]
                strongest[u] = max(summed, strongest[u])


@compiled
def list_by_owner(owner: Indices, queue: Indices, start: Indices, listed: Indices) -> None:
    """List each owner's users in the queue's order, from ``start[owner]`` to the next start."""
    start.fill(0)
    for u in range(len(owner)):
        start[owner[u] + 1] += owner[u] >= 0
    free = np.empty(len(start), np.intp)
    for each in range(len(start) - 1):
        free[each] = start[each]
        start[each + 1] += start[each]
    for u in queue:
        if owner[u] >= 0:
            listed[free[owner[u]]] = u
            free[owner[u]] += 1


@compiled
def fill_places(
    servers: Servers,
    server: Indices,
    start: Indices,
    listed: Indices,
    number: int,
    turn: TurnArrays,
) -> bool:
    """Fill ``turn`` with the users of this turn. Return whether it is the first for any."""
    has_new_users = False
    for p in range(servers.place_owner.shape[0]):
        c = np.uintp(0)
        for place in range(servers.place_owner.shape[1]):
            if servers.place_owner[p, place] < 0:
                break
            owner, position = (
                np.uintp(servers.place_owner[p, place]),
                servers.place_position[p, place],
            )
            waiting, places = (
                start[np.uintp(owner + 1)] - start[owner],
                servers.places_of_owner[owner],
            )
            if position >= waiting:
                continue
            called = position + number * places
            turn.is_first[p, c] = called < waiting
            if called >= waiting:
                called = called % waiting if waiting > places else position
            u = np.uintp(listed[np.uintp(start[owner] + called)])
            own = np.uintp(max(server[u], 0))
            first, stop = servers.first_array[own], servers.first_array[np.uintp(own + 1)]
            turn.user[p, c], turn.cell[p, c] = u, servers.place_cell[p, place]
            turn.first_array[p, c], turn.arrays[p, c] = first, (stop - first) * (server[u] >= 0)
            has_new_users |= turn.is_first[p, c]
            c = np.uintp(c + 1)
        turn.sharers[p] = c
    return has_new_users
