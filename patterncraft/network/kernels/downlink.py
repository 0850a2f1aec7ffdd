"""The inner loop, compiled: every user's powers under closed-form power control.

`network.downlink` is the readable reference for every step here, and the tests hold this file to
it. A link's ``snr`` is rho_dl g in float32. Sums are made in float64, because zero-forcing
subtracts nearly equal powers. Each array's links are summed once for the non-coherent interference.
After that, a turn visits only the links between users of one pilot.
"""

import numpy as np

from patterncraft.network.kernels import correlation, power_control, precoding, scheduling
from patterncraft.network.kernels.gain_table import GainTable, angle_grid
from patterncraft.network.kernels.jit import compiled
from patterncraft.network.kernels.lookup import ColumnBlocks, Floats, column_blocks, look_up
from patterncraft.network.kernels.paths import LinkRows, PathBatch, link_rows
from patterncraft.network.kernels.system_arrays import (
    SystemArrays,
    TurnArrays,
    empty_turn,
    system_arrays,
)
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray

SIGNAL, NONCOHERENT, COHERENT, AIRTIME_SHARE = range(4)


def run_drops(system: System, table: GainTable, paths: PathBatch) -> Floats:
    """Return each user's three powers and its share of the time, as (4, drops, users)."""
    received = np.zeros((4, *paths.queue.shape), np.float32)
    blocks, rows = column_blocks(angle_grid(system.scenario)), link_rows(system.layout)
    _run_drops(system_arrays(system), *table, blocks, rows, paths, empty_turn(system), received)
    return received


@compiled
def _run_drops(
    system: SystemArrays,
    gain_table: Floats,
    correlation_table: Floats | None,
    blocks: ColumnBlocks | None,
    rows: LinkRows,
    paths: PathBatch,
    turn: TurnArrays,
    received: Floats,
) -> None:
    servers, radios, planning = system
    users, places = received.shape[2], turn.user.shape
    snr = np.zeros((rows.array.shape[1] + 1, users), np.float32)
    server, owner, listed = (
        np.empty(users, np.intp),
        np.empty(users, np.intp),
        np.empty(users, np.intp),
    )
    start = np.empty(len(servers.places_of_owner) + 1, np.intp)
    noncoherent, planned = np.zeros(users), np.zeros(users)
    array_gain, spent = radios.antennas.copy(), np.zeros(len(radios.budget))
    weights, nulled, is_distinct = (
        np.zeros(places),
        np.zeros(places),
        np.empty(turn.eta.shape, np.bool_),
    )
    weights.fill(1.0)
    if correlation_table is not None:
        located = np.empty(snr.shape, np.uint32)
    if servers.has_handover:
        owner = server

    for drop in range(received.shape[1]):
        user_start, neighbourhood = paths.user_start[drop], paths.neighbourhood[drop]
        look_up(gain_table, blocks, rows, paths, drop, snr)
        if correlation_table is not None:
            correlation.locate_correlations(correlation_table, blocks, rows, paths, drop, located)
        if servers.has_handover:
            scheduling.attach_to_strongest(servers, rows, snr, user_start, server)
        else:
            scheduling.attach_by_position(servers, snr, paths.nearest_array[drop], server, owner)
        scheduling.list_by_owner(owner, paths.queue[drop], start, listed)

        _transmitted_power(servers.first_array, radios.budget, server, spent)
        _noncoherent_interference(spent, rows, snr, user_start, noncoherent)
        if planning.is_decentralized:
            power_control.known_interference(
                servers, radios, planning, rows, snr, neighbourhood, server, planned
            )
        elif not planning.is_uniform:
            _noncoherent_interference(radios.budget, rows, snr, user_start, planned)

        number = 0
        while scheduling.fill_places(servers, server, start, listed, number, turn):
            number += 1
            precoding.estimate_channels(radios.pilot_noise, rows, snr, neighbourhood, turn)
            if radios.zero_forcing:
                precoding.zero_force(radios, turn, is_distinct, array_gain, nulled)
            if planning.is_decentralized:
                power_control.decentralized_weights(
                    radios, planning, turn, is_distinct, array_gain, planned, weights
                )
            elif not planning.is_uniform:
                power_control.centralized_weights(
                    radios, turn, array_gain, planned, nulled, weights
                )
            power_control.share_out(radios.budget, weights, turn)
            if correlation_table is not None:
                correlation.add_correlated_interference(
                    correlation_table, located, rows, snr, neighbourhood, turn, noncoherent
                )
            _receive(turn, array_gain, noncoherent, nulled, received, drop)
            if not servers.has_handover:
                break
        for u in range(users):
            waiting = max(start[owner[u] + 1] - start[owner[u]], 1)
            received[AIRTIME_SHARE, drop, u] = min(servers.places_of_owner[owner[u]] / waiting, 1.0)


@compiled
def _transmitted_power(
    first_array: Indices, budget: FloatArray, server: Indices, spent: FloatArray
) -> None:
    """An array with any user spends its whole budget in every turn, and the others are silent."""
    has_users = np.zeros(len(first_array), np.bool_)
    for own in server:
        has_users[own] = True  # an unserved user marks the spare last entry
    for own in range(len(first_array) - 1):
        for t in range(first_array[own], first_array[own + 1]):
            spent[t] = budget[t] * has_users[own]


@compiled
def _noncoherent_interference(
    spent: FloatArray, rows: LinkRows, snr: Floats, user_start: Indices, out: FloatArray
) -> None:
    """Fill in each user's SNR summed over all arrays, weighted by what they spend."""
    out.fill(0.0)
    for h in range(len(rows.used)):
        first, stop = np.uintp(user_start[h]), np.uintp(user_start[h + 1])
        for r in range(rows.used[h]):
            power = spent[rows.array[h, r]]
            for u in range(first, stop):
                out[u] += power * snr[r, u]


@compiled
def _receive(
    turn: TurnArrays,
    array_gain: FloatArray,
    noncoherent: FloatArray,
    nulled: FloatArray,
    received: Floats,
    drop: int,
) -> None:
    """Store the powers of the users whose first turn this is (the paper's Theorems 1 and 2)."""
    coherent, weight = np.empty(turn.user.shape[1]), np.empty(turn.eta.shape[2])
    at = np.uintp(drop)
    for p in range(len(turn.sharers)):
        sharers = turn.sharers[p]
        for d in range(sharers):
            coherent[d] = 0.0
        for c in range(sharers):
            arrays = turn.arrays[p, c]
            for a in range(arrays):
                weight[a] = array_gain[turn.first_array[p, c] + a] * turn.mmse[p, c, a]
                weight[a] = np.sqrt(weight[a] * turn.eta[p, c, a])
            from_others = coherent[c]
            coherent[c] = 0.0
            if arrays == 1:
                for d in range(sharers):
                    amplitude = weight[0] * turn.cross_snr[p, c, 0, d]
                    coherent[d] += amplitude * amplitude
            else:
                for d in range(sharers):
                    amplitude = 0.0
                    for a in range(arrays):
                        amplitude += weight[a] * turn.cross_snr[p, c, a, d]
                    coherent[d] += amplitude * amplitude
            if turn.is_first[p, c]:
                received[SIGNAL, at, turn.user[p, c]] = coherent[c]
            coherent[c] = from_others
        for c in range(sharers):
            if turn.is_first[p, c]:
                u = turn.user[p, c]
                received[NONCOHERENT, at, u] = max(noncoherent[u] - nulled[p, c], 0.0)
                received[COHERENT, at, u] = coherent[c]
