"""The inner loop, compiled: every user's powers under closed-form power control.

`network.downlink` is the readable reference for every step here, and the tests hold this file to
it. A link's ``snr`` is rho_dl g in float32. Sums are made in float64, because zero-forcing
subtracts nearly equal powers. Each array's links are summed once for the non-coherent interference.
After that, a turn visits only the links between users of one pilot.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels import (
    correlation,
    coverage,
    lookup,
    power_control,
    precoding,
    scheduling,
)
from patterncraft.network.kernels.correlation import CorrelatedColumns
from patterncraft.network.kernels.gain_table import GainTable
from patterncraft.network.kernels.jit import compiled, subroutine
from patterncraft.network.kernels.lookup import (
    Floats,
    Interpolation,
    empty_links,
    interpolation_for,
)
from patterncraft.network.kernels.paths import LinkRows, PathBatch, link_rows
from patterncraft.network.kernels.system_arrays import (
    Planning,
    Records,
    Rules,
    Servers,
    TurnArrays,
    empty_turn,
    system_arrays,
)
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray

SIGNAL, NONCOHERENT, COHERENT, AIRTIME_SHARE = range(4)


class _Users(NamedTuple):
    """Room for one drop of U users."""

    snr: Floats  # see `LinkRows`
    bins: NDArray[np.uint32]  # (U,), for reading a table
    listed: Indices  # (U,): users, owner by owner
    start: Indices  # (owners + 1,): where each one's users start in that list
    noncoherent: FloatArray  # (U,)
    planned: FloatArray  # (U,): the interference that power control expects
    coherent: FloatArray  # (C,), for the sharers of one pilot
    known: NDArray[np.uintp]  # (C + 1,), likewise


def run_drops(system: System, table: GainTable, paths: PathBatch) -> Floats:
    """Return each user's three powers and its share of the time, as (4, drops, users)."""
    received, _ = _run(system, table, paths, has_single_antennas=False)
    return received


def single_antenna_figures(
    system: System, table: GainTable, paths: PathBatch
) -> tuple[Floats, Indices]:
    """Return coupling gain, geometry SINR and SIR as (3, D, U), and the loads as (D, arrays).

    As in TR 38.901 clause 7.8, every array sends its whole budget through one antenna, and a user
    hears the strongest of all. An array's load is the number of users whom the system gives it.
    """
    heard, server = _run(system, table, paths, has_single_antennas=True)
    gain, signal, interference, _ = heard
    figures = [
        gain / system.downlink_snr,
        signal / (1 + interference),
        signal / interference.clip(1e-6),
    ]
    load = np.array([np.bincount(each + 1, minlength=system.layout.arrays + 1) for each in server])
    return np.array(figures, np.float32), load[:, 1:][:, system_arrays(system).arrays["server"]]


def _run(
    system: System, table: GainTable, paths: PathBatch, *, has_single_antennas: bool
) -> tuple[Floats, Indices]:
    """Return what users receive, as (4, drops, users), and their servers."""
    (drops, users), places = paths.queue.shape, system.places.owner.shape[1]
    rules, servers, planning, arrays = system_arrays(system)
    received, server = np.zeros((4, drops, users), np.float32), np.empty((drops, users), np.intp)
    room = _Users(
        snr=empty_links(system),
        bins=np.empty(users, np.uint32),
        listed=np.empty(users, np.intp),
        start=np.empty(len(servers.places_of_owner) + 1, np.intp),
        noncoherent=np.zeros(users),
        planned=np.zeros(users),
        coherent=np.empty(places),
        known=np.empty(places + 1, np.uintp),
    )
    _run_drops(
        rules,
        servers,
        planning,
        arrays.copy(),
        table.gain,
        interpolation_for(system),
        correlation.correlated_columns(system, table),
        np.empty((2, users), np.float32) if system.has_handover else None,
        None if system.has_handover else np.empty(users, np.intp),
        rules.zero_forcing or None,
        link_rows(system.layout),
        paths,
        empty_turn(system),
        room,
        has_single_antennas,
        server,
        received,
    )
    return received, server


@compiled
def _run_drops(
    rules: Rules,
    servers: Servers,
    planning: Planning,
    arrays: Records,
    table: Floats,
    interpolation: Interpolation | None,
    columns: CorrelatedColumns | None,
    handover_sums: Floats | None,
    home_cell: Indices | None,
    zero_forcing: Literal[True] | None,
    rows: LinkRows,
    paths: PathBatch,
    turn: TurnArrays,
    room: _Users,
    has_single_antennas: bool,
    server_by_drop: Indices,
    received: Floats,
) -> None:
    """Numba compiles no step whose argument is None, so a run compiles only what it needs."""
    snr, bins, listed, start, noncoherent, planned, coherent, known = room
    for drop in range(len(server_by_drop)):
        user_start, neighbourhood = paths.user_start[drop], paths.neighbourhood[drop]
        server = server_by_drop[drop]
        if interpolation is None:
            lookup.read_bins(table, rows, paths, drop, bins, snr)
        else:
            lookup.interpolate(table, interpolation, rows, paths, drop, snr)
        owner = server  # of each user's place
        if handover_sums is not None:
            scheduling.attach_to_strongest(arrays, rows, snr, user_start, handover_sums, server)
        if home_cell is not None:
            owner, nearest = home_cell, paths.nearest_array[drop]
            scheduling.attach_by_position(arrays, rules.nearest_serves, snr, nearest, server, owner)
        if has_single_antennas:
            coverage.hear_strongest(arrays, rows, snr, user_start, received, drop)
            continue

        scheduling.list_by_owner(owner, paths.queue[drop], start, listed)
        scheduling.share_time(servers.places_of_owner, owner, start, received[AIRTIME_SHARE, drop])
        scheduling.mark_busy_servers(server, arrays)
        _noncoherent_interference(arrays, False, rows, snr, user_start, noncoherent)
        if rules.is_decentralized:
            first_array, known_arrays = servers.first_array, planning.known_arrays
            power_control.known_interference(
                first_array, arrays, known_arrays, rows.row, snr, neighbourhood, server, planned
            )
        elif not rules.is_uniform:
            _noncoherent_interference(arrays, True, rows, snr, user_start, planned)
        if columns is not None:
            correlation.locate_correlations(columns, interpolation, rows, paths, drop)

        number = 0
        while scheduling.fill_places(servers, server, start, listed, number, turn):
            number += 1
            precoding.estimate_channels(rules.pilot_noise, rows.row, snr, neighbourhood, turn)
            if zero_forcing is not None:
                precoding.zero_force(arrays, turn)
            if rules.is_decentralized:
                power_control.decentralized_weights(rules, planning, arrays, planned, known, turn)
            elif not rules.is_uniform:
                power_control.centralized_weights(arrays, planned, turn)
            power_control.share_out(arrays, turn)
            if columns is not None:
                correlation.add_correlated_interference(
                    columns, rows, snr, neighbourhood, turn, noncoherent
                )
            _receive(turn, noncoherent, coherent, received, drop)
            if handover_sums is None:
                break


@subroutine
def _noncoherent_interference(
    arrays: Records,
    all_transmit: bool,
    rows: LinkRows,
    snr: Floats,
    user_start: Indices,
    out: FloatArray,
) -> None:
    """Fill in each user's SNR summed over all arrays, weighted by what they spend.

    An array with any user spends its whole budget in every turn, and the others are silent.
    """
    for u in range(len(out)):
        out[u] = 0.0
    for h in range(len(rows.used)):
        first, stop = np.uintp(user_start[h]), np.uintp(user_start[h + 1])
        for r in range(rows.used[h]):
            array = arrays[rows.array[h, r]]
            power = array.budget * (all_transmit | arrays[array.server].has_users)
            for u in range(first, stop):
                out[u] += power * snr[r, u]


@subroutine
def _receive(
    turn: TurnArrays, noncoherent: FloatArray, coherent: FloatArray, out: Floats, drop: int
) -> None:
    """Store the powers of the users whose first turn this is (the paper's Theorems 1 and 2)."""
    (taken, sharers, beams, cross_snr), at = turn, np.uintp(drop)
    for p in range(len(taken)):
        count = taken[p]
        for d in range(count):
            coherent[d] = 0.0
        for c in range(count):
            own, from_others = sharers[p, c], coherent[c]
            coherent[c] = 0.0
            if own.arrays == 1:
                alone = beams[p, c, 0].amplitude
                for d in range(count):
                    amplitude = alone * cross_snr[p, c, 0, d]
                    coherent[d] += amplitude * amplitude
            else:
                for d in range(count):
                    amplitude = 0.0
                    for a in range(own.arrays):
                        amplitude += beams[p, c, a].amplitude * cross_snr[p, c, a, d]
                    coherent[d] += amplitude * amplitude
            if own.is_first:
                out[SIGNAL, at, own.user] = coherent[c]
            coherent[c] = from_others
        for c in range(count):
            own = sharers[p, c]
            if own.is_first:
                out[NONCOHERENT, at, own.user] = max(noncoherent[own.user] - own.nulled, 0.0)
                out[COHERENT, at, own.user] = coherent[c]
