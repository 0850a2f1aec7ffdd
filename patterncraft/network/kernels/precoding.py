"""Channel estimation and zero-forcing in one turn, compiled. `network.sinr` is the reference."""

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.jit import compiled
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.paths import LinkRows
from patterncraft.network.kernels.system_arrays import Radios, TurnArrays
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


@compiled
def estimate_channels(
    pilot_noise: float, rows: LinkRows, snr: Floats, neighbourhood: Indices, turn: TurnArrays
) -> None:
    """Gather each serving array's links to its pilot's users, and find its MMSE coefficient."""
    is_whole = len(rows.used) == 1
    for p in range(len(turn.sharers)):
        sharers = turn.sharers[p]
        for c in range(sharers):
            for a in range(turn.arrays[p, c]):
                t, heard = turn.first_array[p, c] + a, pilot_noise
                for d in range(sharers):
                    u = turn.user[p, d]
                    link = (
                        snr[t, u] if is_whole else snr[rows.row[np.uintp(neighbourhood[u]), t], u]
                    )
                    turn.cross_snr[p, c, a, d] = link
                    heard += link
                turn.mmse[p, c, a] = 1.0 / heard


@compiled
def zero_force(
    radios: Radios,
    turn: TurnArrays,
    is_distinct: NDArray[np.bool_],
    array_gain: FloatArray,
    nulled: FloatArray,
) -> None:
    """Find each array's gain, and how much of each user's interference zero-forcing removes.

    A physical array spends one antenna on each distinct pilot. ``is_distinct`` (P, C, A) marks one
    beam for each.
    """
    last_pilot, spent = np.empty(len(array_gain), np.intp), np.zeros(len(array_gain))
    last_pilot.fill(-1)
    nulled.fill(0.0)
    for p in range(len(turn.sharers)):
        for c in range(turn.sharers[p]):
            for a in range(turn.arrays[p, c]):
                physical = np.uintp(radios.physical[turn.first_array[p, c] + a])
                is_distinct[p, c, a] = last_pilot[physical] != p
                if is_distinct[p, c, a]:
                    last_pilot[physical] = p
                    spent[physical] += 1.0
                    factor = radios.physical_budget[physical] * turn.mmse[p, c, a]
                    for d in range(turn.sharers[p]):
                        link = turn.cross_snr[p, c, a, d]
                        nulled[p, d] += factor * link * link
    for t in range(len(array_gain)):
        array_gain[t] = radios.antennas[t] - spent[radios.physical[t]]
