"""Channel estimation and zero-forcing in one turn, compiled. `network.sinr` is the reference."""

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.jit import subroutine
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.system_arrays import Records, TurnArrays
from patterncraft.network.topology.layout import Indices


@subroutine
def estimate_channels(
    pilot_noise: float,
    row: NDArray[np.uint16],
    snr: Floats,
    neighbourhood: Indices,
    turn: TurnArrays,
) -> None:
    """Gather each serving array's links to its pilot's users, and find its MMSE coefficient."""
    taken, sharers, beams, cross_snr = turn
    is_whole = len(row) == 1
    for p in range(len(taken)):
        count = taken[p]
        for c in range(count):
            for a in range(sharers[p, c].arrays):
                t, heard = sharers[p, c].first_array + a, pilot_noise
                for d in range(count):
                    u = sharers[p, d].user
                    link = snr[t if is_whole else row[np.uintp(neighbourhood[u]), t], u]
                    cross_snr[p, c, a, d] = link
                    heard += link
                beams[p, c, a].mmse = 1.0 / heard


@subroutine
def zero_force(arrays: Records, turn: TurnArrays) -> None:
    """Find each array's gain, and how much of each user's interference zero-forcing removes.

    A physical array spends one antenna on each distinct pilot.
    """
    taken, sharers, beams, cross_snr = turn
    for t in range(len(arrays)):
        arrays[t].last_pilot, arrays[t].pilots = -1, 0.0
    for p in range(len(taken)):
        count = taken[p]
        for c in range(count):
            sharers[p, c].nulled = 0.0
        for c in range(count):
            for a in range(sharers[p, c].arrays):
                beam, physical = (
                    beams[p, c, a],
                    arrays[arrays[sharers[p, c].first_array + a].physical],
                )
                beam.is_distinct = physical.last_pilot != p
                if beam.is_distinct:
                    physical.last_pilot = p
                    physical.pilots += 1.0
                    factor = physical.physical_budget * beam.mmse
                    for d in range(count):
                        link = cross_snr[p, c, a, d]
                        sharers[p, d].nulled += factor * link * link
    for t in range(len(arrays)):
        arrays[t].gain = arrays[t].antennas - arrays[arrays[t].physical].pilots
