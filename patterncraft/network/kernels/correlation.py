"""Interference from correlated columns, compiled. `sinr.correlated_load` is the reference."""

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.gain_table import BINS
from patterncraft.network.kernels.jit import compiled
from patterncraft.network.kernels.lookup import ColumnBlocks, Floats, azimuth_bin
from patterncraft.network.kernels.paths import LinkRows, PathBatch
from patterncraft.network.kernels.system_arrays import TurnArrays
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


@compiled
def locate_correlations(
    table: Floats,
    blocks: ColumnBlocks | None,
    rows: LinkRows,
    paths: PathBatch,
    drop: int,
    out: NDArray[np.uint32],
) -> None:
    """Fill ``out`` (rows, users) with each link's row in the table of correlations."""
    bins = len(table) if blocks is None else len(table) // blocks.shape[1]
    bearing_bin, starts = paths.bearing_bin[drop], paths.user_start[drop]
    asd_level, scale = paths.asd_level[drop], np.float32(bins / BINS)
    for h in range(len(rows.used)):
        first, stop = np.uintp(starts[h]), np.uintp(starts[h + 1])
        for r in range(rows.used[h]):
            path, boresight_bin = (
                np.uintp(rows.path[h, r]),
                paths.boresight_bin[drop, rows.array[h, r]],
            )
            for u in range(first, stop):
                turn = np.float32(azimuth_bin(bearing_bin[path, u], boresight_bin))
                out[r, u] = np.int32((turn + np.float32(0.5)) * scale)
                if blocks is not None:
                    out[r, u] += bins * asd_level[path, u]


@compiled
def add_correlated_interference(
    table: Floats,
    located: NDArray[np.uint32],
    rows: LinkRows,
    snr: Floats,
    neighbourhood: Indices,
    turn: TurnArrays,
    noncoherent: FloatArray,
) -> None:
    """Add what the lags other than zero contribute, for the users whose first turn this is."""
    terms = table.shape[1]
    columns = terms // 2 + 1
    beams = np.zeros((rows.row.shape[1], terms), np.float32)
    for p in range(len(turn.sharers)):
        for c in range(turn.sharers[p]):
            for a in range(turn.arrays[p, c]):
                t, share = turn.first_array[p, c] + a, turn.eta[p, c, a] * turn.mmse[p, c, a]
                for d in range(turn.sharers[p]):
                    u, weight = turn.user[p, d], np.float32(share * turn.cross_snr[p, c, a, d])
                    if weight:
                        at = located[rows.row[np.uintp(neighbourhood[u]), t], u]
                        for term in range(terms):
                            beams[t, term] += weight * table[at, term]
    for t in range(len(beams)):
        for term in range(terms):
            beams[t, term] *= 2.0 * (columns - 1 - term // 2) / columns
    for p in range(len(turn.sharers)):
        for c in range(turn.sharers[p]):
            if turn.is_first[p, c]:
                u, total = turn.user[p, c], 0.0
                h = np.uintp(neighbourhood[u])
                for r in range(rows.used[h]):
                    t, at = np.uintp(rows.array[h, r]), located[r, u]
                    real = imaginary = np.float32(0.0)
                    for lag in range(columns - 1):
                        real += table[at, 2 * lag] * beams[t, 2 * lag]
                        imaginary += table[at, 2 * lag + 1] * beams[t, 2 * lag + 1]
                    total += snr[r, u] * (real + imaginary)
                noncoherent[u] += total
