"""Channel estimation and zero-forcing in one turn, compiled. `network.sinr` is the reference."""

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.jit import subroutine
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.paths import Records
from patterncraft.network.kernels.scheduling import Servers
from patterncraft.network.kernels.system_arrays import Numbers, TurnArrays


@subroutine
def estimate_channels(
    pilot_noise: float,
    first_array: Numbers,
    server: Servers,
    row: NDArray[np.uint16],
    snr: Floats,
    turn: TurnArrays,
) -> None:
    """Aim the beams, gather their links to their pilots' users, and find each MMSE coefficient."""
    places, beams, audible, cross_snr = turn
    for b in range(len(beams)):
        beam = beams[b]
        place = places[beam.place]
        own = server[place.user]
        beam.serves, beam.heard = own >= 0, pilot_noise
        beam.array = first_array[np.uintp(own)] + beam.number if own >= 0 else np.uintp(0)
        beam.own_snr = snr[row[place.neighbourhood, beam.array], place.user]
    for n in range(len(places)):
        h, u, first = places[n].neighbourhood, places[n].user, places[n].first_audible
        for k in range(places[n].audible):
            beam = beams[audible[first + k]]
            cross_snr[n, k] = link = snr[row[h, beam.array], u]
            beam.heard += link
    for b in range(len(beams)):
        beams[b].mmse = beams[b].planned_mmse = 1.0 / beams[b].heard


@subroutine
def zero_force(arrays: Records, turn: TurnArrays) -> None:
    """Find each array's gain, and how much of each user's interference zero-forcing removes.

    A physical array spends one antenna on each distinct pilot.
    """
    places, beams, audible, cross_snr = turn
    for t in range(len(arrays)):
        arrays[t].last_pilot, arrays[t].pilots = -1, 0.0
    for b in range(len(beams)):
        beam = beams[b]
        physical, pilot = arrays[arrays[beam.array].physical], places[beam.place].pilot
        beam.nulling = 0.0
        if beam.serves and physical.last_pilot != pilot:
            physical.last_pilot = pilot
            physical.pilots += 1.0
            beam.nulling = physical.physical_budget * beam.mmse
    for t in range(len(arrays)):
        arrays[t].gain = arrays[t].antennas - arrays[arrays[t].physical].pilots
    for n in range(len(places)):
        first, nulled = places[n].first_audible, 0.0
        for k in range(places[n].audible):
            nulled += beams[audible[first + k]].nulling * cross_snr[n, k] * cross_snr[n, k]
        places[n].nulled = places[n].planned_nulled = nulled
