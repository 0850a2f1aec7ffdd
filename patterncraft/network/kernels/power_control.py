"""Closed-form power control, compiled. `network.power_control.allocation` is the reference."""

import math

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.jit import subroutine
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.system_arrays import Planning, Records, Rules, TurnArrays
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


@subroutine
def known_interference(
    first_array: Indices,
    arrays: Records,
    known_arrays: NDArray[np.int32],
    row: NDArray[np.uint16],
    snr: Floats,
    neighbourhood: Indices,
    server: Indices,
    out: FloatArray,
) -> None:
    """Fill in what each user would receive from the arrays its cell knows, all at full power.

    Consecutive users of one cell and neighbourhood are summed together.
    """
    first, cell = 0, np.uintp(0)
    for u in range(len(server) + 1):
        last_cell, is_end = cell, u == len(server)
        if not is_end:
            out[u], cell = 0.0, arrays[first_array[max(server[u], 0)]].cell
        if is_end or cell != last_cell or neighbourhood[u] != neighbourhood[first]:
            for n in range(known_arrays.shape[1]):
                t = known_arrays[last_cell, n]
                if t >= 0:
                    budget, r = arrays[t].budget, row[neighbourhood[first], t]
                    for each in range(np.uintp(first), np.uintp(u)):
                        out[each] += budget * snr[r, each]
            first = u


@subroutine
def centralized_weights(arrays: Records, planned: FloatArray, turn: TurnArrays) -> None:
    """Find each user's power weight: 1 over its planned SINR (the paper's Lemmas 3 and 4)."""
    taken, sharers, beams, cross_snr = turn
    for p in range(len(taken)):
        for c in range(taken[p]):
            own, amplitude = sharers[p, c], 0.0
            for a in range(own.arrays):
                array = arrays[own.first_array + a]
                gain = array.gain * array.budget * beams[p, c, a].mmse
                amplitude += math.sqrt(gain) * cross_snr[p, c, a, c]
            own.weight = (1.0 + planned[own.user] - own.nulled) / (amplitude * amplitude)


@subroutine
def decentralized_weights(
    rules: Rules,
    planning: Planning,
    arrays: Records,
    planned: FloatArray,
    known: NDArray[np.uintp],
    turn: TurnArrays,
) -> None:
    """Find the same as each cell reckons it, from its neighbours alone.

    ``known`` is room for listing those of a pilot's users that a cell knows of.
    """
    taken, sharers, beams, cross_snr = turn
    knows_cell, _, known_budget = planning
    for p in range(len(taken)):
        for c in range(taken[p]):
            own, count = sharers[p, c], np.uintp(0)
            cell = own.cell
            for d in range(taken[p]):
                known[count] = d
                count += np.uintp(knows_cell[cell, sharers[p, d].cell])
            amplitude, disturbance = 0.0, 1.0 + planned[own.user]
            for a in range(own.arrays):
                array, heard = arrays[own.first_array + a], rules.pilot_noise
                for n in range(count):
                    heard += cross_snr[p, c, a, known[n]]
                amplitude += math.sqrt(array.gain * array.budget / heard) * cross_snr[p, c, a, c]
            for d in range(taken[p] if rules.zero_forcing else np.uintp(0)):
                for a in range(sharers[p, d].arrays):
                    budget = known_budget[cell, arrays[sharers[p, d].first_array + a].physical]
                    if budget and beams[p, d, a].is_distinct:
                        heard, link = rules.pilot_noise, cross_snr[p, d, a, c]
                        for n in range(count):
                            heard += cross_snr[p, d, a, known[n]]
                        disturbance -= budget * link / heard * link
            own.weight = disturbance / (amplitude * amplitude)


@subroutine
def share_out(arrays: Records, turn: TurnArrays) -> None:
    """Split each array's budget among its users in proportion to their weights."""
    taken, sharers, beams, _ = turn
    for t in range(len(arrays)):
        arrays[t].per_weight = 0.0
    for p in range(len(taken)):
        for c in range(taken[p]):
            own = sharers[p, c]
            for a in range(own.arrays):
                arrays[own.first_array + a].per_weight += own.weight
    for t in range(len(arrays)):
        arrays[t].per_weight = arrays[t].budget / arrays[t].per_weight
    for p in range(len(taken)):
        for c in range(taken[p]):
            own = sharers[p, c]
            for a in range(own.arrays):
                array, beam = arrays[own.first_array + a], beams[p, c, a]
                beam.eta = own.weight * array.per_weight
                beam.amplitude = math.sqrt(array.gain * beam.mmse * beam.eta)
