"""The inner loop, compiled: every user's powers under closed-form power control.

`network.downlink` is the readable reference for every step here, and the tests hold this file to
it. A link's ``snr`` is rho_dl g in float32. Sums are made in float64, because zero-forcing
subtracts nearly equal powers. Each array's links are summed once for the non-coherent interference.
After that, a turn visits only the links between users of one pilot.
"""

from collections.abc import Iterable, Iterator
from typing import Literal

import numpy as np

from patterncraft.network.kernels import (
    correlation,
    coverage,
    lanes,
    lookup,
    power_control,
    precoding,
    scheduling,
)
from patterncraft.network.kernels.correlation import CorrelatedColumns
from patterncraft.network.kernels.gain_table import GainTable
from patterncraft.network.kernels.jit import compiled, subroutine
from patterncraft.network.kernels.lanes import LANES, padded_zeros
from patterncraft.network.kernels.lookup import (
    Floats,
    Interpolation,
    empty_links,
    interpolation_for,
)
from patterncraft.network.kernels.paths import LinkRows, PathBatch, Records, link_rows
from patterncraft.network.kernels.scheduling import Queues, Servers
from patterncraft.network.kernels.system_arrays import (
    Numbers,
    Planning,
    Rules,
    TurnArrays,
    copied,
    system_arrays,
)
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray

SIGNAL, NONCOHERENT, COHERENT, AIRTIME_SHARE = range(4)


def run_drops(system: System, tables: Iterable[GainTable], paths: PathBatch) -> Iterator[Floats]:
    """Yield each user's three powers and its share of the time, as (4, drops, users).

    There is one result for each design's tables, and the next overwrites it.
    """
    return (received for received, _ in _run(system, tables, paths, has_single_antennas=False))


def single_antenna_figures(
    system: System, table: GainTable, paths: PathBatch
) -> tuple[Floats, Indices]:
    """Return coupling gain, geometry SINR and SIR as (3, D, U), and the loads as (D, arrays).

    As in TR 38.901 clause 7.8, every array sends its whole budget through one antenna, and a user
    hears the strongest of all. An array's load is the number of users whom the system gives it.
    """
    ((heard, server),) = _run(system, [table], paths, has_single_antennas=True)
    gain, signal, interference, _ = heard
    figures = [
        gain / system.downlink_snr,
        signal / (1 + interference),
        signal / interference.clip(1e-6),
    ]
    load = np.array([np.bincount(each + 1, minlength=system.layout.arrays + 1) for each in server])
    return np.array(figures, np.float32), load[:, 1:][:, system_arrays(system).arrays["server"]]


def _run(
    system: System, tables: Iterable[GainTable], paths: PathBatch, *, has_single_antennas: bool
) -> Iterator[tuple[Floats, Servers]]:
    """Yield what users receive, as (4, drops, users), and their servers."""
    (drops, users), fixed = paths.queue.shape, system_arrays(system)
    received = padded_zeros((4, drops, users), np.float32)
    server = padded_zeros((drops, users), np.int32)
    received[AIRTIME_SHARE], server[:] = 1.0, -1
    interpolation, queues = interpolation_for(system), scheduling.queues_for(system)
    by_bin, by_position = _switch(interpolation is None), _switch(queues is None)
    noncoherent, planned = padded_zeros((2, users), float)
    shared = (
        fixed.rules,
        fixed.first_array,
        fixed.planning,
        copied(fixed.arrays),
        fixed.empty_turn(),
        by_bin,
        interpolation,
        correlation.correlated_columns(system),
        by_position,
        queues,
        _switch(system.precoder == "zf"),
        link_rows(system.layout),
        paths,
        empty_links(system),
        noncoherent,
        planned,
        has_single_antennas,
        server,
        received,
    )
    for table in tables:
        if system.has_handover:  # a user whom no array reaches then gets no place
            received[:AIRTIME_SHARE], received[AIRTIME_SHARE] = 0.0, 1.0
        _run_drops(table.gain, table.correlation, *shared)
        yield received[..., :users], server[:, :users]


def _switch(is_on: bool) -> Literal[True] | None:
    """Numba compiles no step whose argument is None, so a run compiles only what it needs."""
    return True if is_on else None


@compiled
def _run_drops(
    table: Floats,
    correlation_table: Floats,
    rules: Rules,
    first_array: Numbers,
    planning: Planning,
    arrays: Records,
    turn: TurnArrays,
    by_bin: Literal[True] | None,
    interpolation: Interpolation | None,
    columns: CorrelatedColumns | None,
    by_position: Literal[True] | None,
    queues: Queues | None,
    zero_forcing: Literal[True] | None,
    rows: LinkRows,
    paths: PathBatch,
    snr: Floats,
    noncoherent: FloatArray,
    planned: FloatArray,
    has_single_antennas: bool,
    server_by_drop: Servers,
    received: Floats,
) -> None:
    """Fill in ``server_by_drop`` and ``received``. A step whose argument is None is left out."""
    places, beams, row, pilot_noise = turn.places, turn.beams, rows.row, rules.pilot_noise
    for drop in range(len(server_by_drop)):
        server, neighbourhood = server_by_drop[drop], paths.neighbourhood[drop]
        user_start = paths.user_start[drop]
        if by_bin is not None:
            lookup.read_bins(table, rows, paths, drop, snr)
        if interpolation is not None:
            lookup.interpolate(table, interpolation, rows, paths, drop, snr)
        if by_position is not None:
            nearest = paths.nearest_array[drop]
            scheduling.attach_by_position(
                arrays, rows.of, rules.nearest_serves, nearest, snr, server
            )
        if queues is not None:
            scheduling.attach_to_strongest(arrays, rows, user_start, snr, server)
            scheduling.queue_users(server, paths.queue[drop], queues, received[AIRTIME_SHARE, drop])
        if has_single_antennas:
            coverage.hear_strongest(arrays, rows, user_start, snr, received, drop)
            continue

        scheduling.mark_busy_servers(server, arrays)
        _noncoherent_interference(arrays, False, rows, user_start, snr, noncoherent)
        if rules.is_decentralized:
            power_control.known_interference(
                first_array, arrays, planning.arrays, row, neighbourhood, snr, server, planned
            )
        elif not rules.is_uniform:
            _noncoherent_interference(arrays, True, rows, user_start, snr, planned)
        if columns is not None:
            correlation.locate_correlations(columns.bins, rows, paths, drop, columns.located)

        nobody, most_turns = len(server) - 1, len(neighbourhood)
        for number in range(1 if queues is None else most_turns):
            if queues is not None:
                is_needed = scheduling.fill_places(queues, neighbourhood, number, nobody, places)
                if not is_needed:
                    break
            precoding.estimate_channels(pilot_noise, first_array, server, row, snr, turn)
            if zero_forcing is not None:
                precoding.zero_force(arrays, turn)
                if rules.is_decentralized:
                    power_control.plan_nulling_locally(
                        pilot_noise, planning, arrays, row, snr, turn
                    )
            if rules.is_decentralized:
                power_control.plan_locally(pilot_noise, planning.sharers, row, snr, places, beams)
            if not rules.is_uniform:
                power_control.weigh_users(arrays, planned, places, beams)
            power_control.share_out(arrays, places, beams)
            if columns is not None:
                correlation.add_correlated_interference(
                    correlation_table, columns, rows, neighbourhood, snr, turn, noncoherent
                )
            _receive(turn, noncoherent, received, drop)


@subroutine
def _noncoherent_interference(
    arrays: Records,
    all_transmit: bool,
    rows: LinkRows,
    user_start: Indices,
    snr: Floats,
    out: FloatArray,
) -> None:
    """Fill in each user's SNR summed over all arrays, weighted by what they spend.

    An array with any user spends its whole budget in every turn, and the others are silent.
    """
    for t in range(len(arrays)):
        is_on = all_transmit | arrays[np.uintp(arrays[t].server)].has_users
        arrays[t].spent = arrays[t].budget * is_on
    for h in range(len(rows.used)):
        for u in range(user_start[h], user_start[h + 1], LANES):
            total = lanes.widened(lanes.repeated(0))
            for r in range(rows.used[h]):
                links = lanes.widened(lanes.load(snr, (r, u)))
                total = total + links * arrays[rows.of[h, r].array].spent
            lanes.store(out, u, total)


@subroutine
def _receive(turn: TurnArrays, noncoherent: FloatArray, out: Floats, drop: int) -> None:
    """Store the powers of the users whose first turn this is (the paper's Theorems 1 and 2)."""
    (places, beams, audible, cross_snr), at = turn, np.uintp(drop)
    for n in range(len(places)):
        place = places[n]
        if place.is_first:
            signal = coherent = amplitude = 0.0
            for k in range(place.audible):
                beam = beams[audible[place.first_audible + k]]
                amplitude += beam.amplitude * cross_snr[n, k]
                if beam.is_last:
                    power, amplitude = amplitude * amplitude, 0.0
                    if beam.place == n:
                        signal = power
                    else:
                        coherent += power
            left = noncoherent[place.user] - place.nulled
            out[SIGNAL, at, place.user], out[COHERENT, at, place.user] = signal, coherent
            out[NONCOHERENT, at, place.user] = 0.0 if left < 0.0 else left
