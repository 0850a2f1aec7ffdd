"""Closed-form power control, compiled. `network.power_control.allocation` is the reference."""

import math

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels import lanes
from patterncraft.network.kernels.jit import subroutine
from patterncraft.network.kernels.lanes import LANES
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.paths import Records
from patterncraft.network.kernels.scheduling import Servers
from patterncraft.network.kernels.system_arrays import Numbers, Planning, TurnArrays
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


@subroutine
def known_interference(
    first_array: Numbers,
    arrays: Records,
    known: Numbers,
    row: NDArray[np.uint16],
    neighbourhood: Indices,
    snr: Floats,
    server: Servers,
    out: FloatArray,
) -> None:
    """Fill in what each user would receive from the arrays its cell knows, all at full power.

    Lanes serve the following users too, for as long as they have the same cell and neighbourhood.
    """
    stop, last_cell, last_h = 0, np.uintp(0), np.uintp(0)
    for u in range(len(neighbourhood)):
        if server[u] >= 0:
            own, h = arrays[first_array[np.uintp(server[u])]], np.uintp(neighbourhood[u])
            if (u >= stop) | (own.cell != last_cell) | (h != last_h):
                stop, last_cell, last_h = u + LANES, own.cell, h
                total = lanes.widened(lanes.repeated(0))
                for at in range(own.first_known, own.stop_known):
                    links = lanes.widened(lanes.load(snr, (row[h, known[at]], u)))
                    total = total + links * arrays[known[at]].budget
                lanes.store(out, u, total)


@subroutine
def plan_locally(
    pilot_noise: float,
    sharers: Numbers,
    row: NDArray[np.uint16],
    snr: Floats,
    places: Records,
    beams: Records,
) -> None:
    """Find each MMSE coefficient as its cell reckons it, from its neighbours' users alone."""
    for b in range(len(beams)):
        beam = beams[b]
        place, heard = places[beam.place], pilot_noise
        for at in range(place.first_known, place.stop_known):
            sharer = places[sharers[at]]
            heard += snr[row[sharer.neighbourhood, beam.array], sharer.user]
        beam.planned_mmse = 1.0 / heard


@subroutine
def plan_nulling_locally(
    pilot_noise: float,
    planning: Planning,
    arrays: Records,
    row: NDArray[np.uint16],
    snr: Floats,
    turn: TurnArrays,
) -> None:
    """Find how much of each user's interference its cell expects zero-forcing to remove."""
    (places, beams, audible, cross_snr), (_, sharers, known_budget) = turn, planning
    for n in range(len(places)):
        place, nulled = places[n], 0.0
        for k in range(place.audible):
            beam, link, heard = (
                beams[audible[place.first_audible + k]],
                cross_snr[n, k],
                pilot_noise,
            )
            budget = known_budget[place.cell, arrays[beam.array].physical]
            if budget and beam.nulling:
                for at in range(place.first_known, place.stop_known):
                    sharer = places[sharers[at]]
                    heard += snr[row[sharer.neighbourhood, beam.array], sharer.user]
                nulled += budget * link / heard * link
        place.planned_nulled = nulled


@subroutine
def weigh_users(arrays: Records, planned: FloatArray, places: Records, beams: Records) -> None:
    """Find each user's power weight: 1 over its planned SINR (the paper's Lemmas 3 and 4)."""
    for n in range(len(places)):
        place, amplitude = places[n], 0.0
        for b in range(place.first_beam, place.stop_beam):
            beam = beams[b]
            gain = arrays[beam.array].gain * arrays[beam.array].budget * beam.planned_mmse
            amplitude += math.sqrt(gain) * beam.own_snr
        place.weight = (1.0 + planned[place.user] - place.planned_nulled) / (amplitude * amplitude)


@subroutine
def share_out(arrays: Records, places: Records, beams: Records) -> None:
    """Split each array's budget among its users in proportion to their weights."""
    for t in range(len(arrays)):
        arrays[t].per_weight = 0.0
    for b in range(len(beams)):
        if beams[b].serves:
            arrays[beams[b].array].per_weight += places[beams[b].place].weight
    for t in range(len(arrays)):
        arrays[t].per_weight = arrays[t].budget / arrays[t].per_weight
    for b in range(len(beams)):
        beam = beams[b]
        array = arrays[beam.array]
        beam.eta = places[beam.place].weight * array.per_weight if beam.serves else 0.0
        beam.amplitude = math.sqrt(array.gain * beam.mmse * beam.eta)
