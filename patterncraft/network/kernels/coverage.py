"""Coupling gain, geometry SINR and load, compiled."""

import numpy as np

from patterncraft.network.kernels import scheduling
from patterncraft.network.kernels.gain_table import GainTable, angle_grid
from patterncraft.network.kernels.jit import compiled
from patterncraft.network.kernels.lookup import ColumnBlocks, Floats, column_blocks, look_up
from patterncraft.network.kernels.paths import LinkRows, PathBatch, link_rows
from patterncraft.network.kernels.system_arrays import Servers, system_arrays
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


def single_antenna_figures(
    system: System, table: GainTable, paths: PathBatch
) -> tuple[Floats, Indices]:
    """Return coupling gain, geometry SINR and SIR as (3, D, U), and the loads as (D, arrays).

    As in TR 38.901 clause 7.8, every array sends its whole budget through one antenna, and a user
    hears the strongest of all. An array's load is the number of users whom the system gives it.
    """
    figures = np.empty((3, *paths.queue.shape), np.float32)
    servers = system_arrays(system).servers
    load = np.zeros((len(paths.queue), len(servers.first_array)), np.intp)
    blocks, rows = column_blocks(angle_grid(system.scenario)), link_rows(system.layout)
    _fill(servers, system.layout.array_budget, table.gain, blocks, rows, paths, figures, load)
    gain, signal, interference = figures
    figures[:] = (
        gain / system.downlink_snr,
        signal / (1 + interference),
        signal / interference.clip(1e-6),
    )
    return figures, load[:, servers.of_array]


@compiled
def _fill(
    servers: Servers,
    budget: FloatArray,
    table: Floats,
    blocks: ColumnBlocks | None,
    rows: LinkRows,
    paths: PathBatch,
    figures: Floats,
    load: Indices,
) -> None:
    users = figures.shape[2]
    snr = np.zeros((rows.array.shape[1] + 1, users), np.float32)
    server, owner = np.empty(users, np.intp), np.empty(users, np.intp)
    for drop in range(len(load)):
        look_up(table, blocks, rows, paths, drop, snr)
        best, signal, others = figures[0, drop], figures[1, drop], figures[2, drop]
        for u in range(users):
            best[u] = signal[u] = others[u] = 0.0
        starts = paths.user_start[drop]
        for h in range(len(rows.used)):
            for r in range(rows.used[h]):
                power, can_serve = np.float32(budget[rows.array[h, r]]), r < rows.serving[h]
                for u in range(np.uintp(starts[h]), np.uintp(starts[h + 1])):
                    link, is_best = snr[r, u], can_serve & (snr[r, u] > best[u])
                    others[u] += signal[u] if is_best else power * link
                    signal[u] = power * link if is_best else signal[u]
                    best[u] = link if is_best else best[u]
        if servers.has_handover:
            scheduling.attach_to_strongest(servers, rows, snr, starts, server)
        else:
            scheduling.attach_by_position(servers, snr, paths.nearest_array[drop], server, owner)
        for own in server:
            load[drop, own] += 1  # an unserved user counts in the spare last entry
