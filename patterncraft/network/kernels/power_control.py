"""Closed-form power control, compiled. `network.power_control.allocation` is the reference."""

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.jit import compiled
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.paths import LinkRows
from patterncraft.network.kernels.system_arrays import Planning, Radios, Servers, TurnArrays
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


@compiled
def known_interference(
    servers: Servers,
    radios: Radios,
    planning: Planning,
    rows: LinkRows,
    snr: Floats,
    neighbourhood: Indices,
    server: Indices,
    out: FloatArray,
) -> None:
    """Fill in what each user would receive from the arrays its cell knows, all at full power."""
    for u in range(len(server)):
        cell = np.uintp(radios.cell[np.uintp(servers.first_array[np.uintp(max(server[u], 0))])])
        h, total = np.uintp(neighbourhood[u]), 0.0
        for n in range(planning.known_count[cell]):
            t = planning.known_arrays[cell, n]
            total += radios.budget[t] * snr[rows.row[h, t], u]
        out[u] = total


@compiled
def centralized_weights(
    radios: Radios,
    turn: TurnArrays,
    array_gain: FloatArray,
    planned: FloatArray,
    nulled: FloatArray,
    weights: FloatArray,
) -> None:
    """Fill in each user's power weight: 1 over its planned SINR (the paper's Lemmas 3 and 4)."""
    for p in range(len(turn.sharers)):
        for c in range(turn.sharers[p]):
            amplitude = 0.0
            for a in range(turn.arrays[p, c]):
                t = turn.first_array[p, c] + a
                gain = array_gain[t] * radios.budget[t] * turn.mmse[p, c, a]
                amplitude += np.sqrt(gain) * turn.cross_snr[p, c, a, c]
            disturbance = 1.0 + planned[turn.user[p, c]] - nulled[p, c]
            weights[p, c] = disturbance / (amplitude * amplitude)


@compiled
def decentralized_weights(
    radios: Radios,
    planning: Planning,
    turn: TurnArrays,
    is_distinct: NDArray[np.bool_],
    array_gain: FloatArray,
    planned: FloatArray,
    weights: FloatArray,
) -> None:
    """Fill in the same as each cell reckons it, from its neighbours alone."""
    known = np.empty(turn.user.shape[1] + 1, np.uintp)
    for p in range(len(turn.sharers)):
        sharers = turn.sharers[p]
        for c in range(sharers):
            cell, count = turn.cell[p, c], np.uintp(0)
            for d in range(sharers):
                known[count] = d
                count += np.uintp(planning.knows_cell[cell, turn.cell[p, d]])
            amplitude, disturbance = 0.0, 1.0 + planned[turn.user[p, c]]
            for a in range(turn.arrays[p, c]):
                t, heard = turn.first_array[p, c] + a, radios.pilot_noise
                for n in range(count):
                    heard += turn.cross_snr[p, c, a, known[n]]
                gain = array_gain[t] * radios.budget[t] / heard
                amplitude += np.sqrt(gain) * turn.cross_snr[p, c, a, c]
            for d in range(sharers if radios.zero_forcing else np.uintp(0)):
                for a in range(turn.arrays[p, d]):
                    physical = np.uintp(radios.physical[turn.first_array[p, d] + a])
                    if planning.known_budget[cell, physical] and is_distinct[p, d, a]:
                        heard, link = radios.pilot_noise, float(turn.cross_snr[p, d, a, c])
                        for n in range(count):
                            heard += turn.cross_snr[p, d, a, known[n]]
                        disturbance -= planning.known_budget[cell, physical] * link / heard * link
            weights[p, c] = disturbance / (amplitude * amplitude)


@compiled
def share_out(budget: FloatArray, weights: FloatArray, turn: TurnArrays) -> None:
    """Split each array's budget among its users in proportion to their weights, into ``eta``."""
    per_weight = np.zeros(len(budget))
    for p in range(len(turn.sharers)):
        for c in range(turn.sharers[p]):
            for a in range(turn.arrays[p, c]):
                per_weight[turn.first_array[p, c] + a] += weights[p, c]
    for t in range(len(budget)):
        per_weight[t] = budget[t] / per_weight[t]
    for p in range(len(turn.sharers)):
        for c in range(turn.sharers[p]):
            for a in range(turn.arrays[p, c]):
                turn.eta[p, c, a] = weights[p, c] * per_weight[turn.first_array[p, c] + a]
