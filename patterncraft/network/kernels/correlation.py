"""Interference from correlated columns, compiled. `sinr.correlated_load` is the reference."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels import lanes
from patterncraft.network.kernels.gain_table import BINS, GainTable
from patterncraft.network.kernels.jit import compiled, subroutine
from patterncraft.network.kernels.lookup import Floats, Interpolation, azimuth_bin, empty_links
from patterncraft.network.kernels.paths import LinkRows, PathBatch
from patterncraft.network.kernels.system_arrays import TurnArrays
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


class CorrelatedColumns(NamedTuple):
    """A design's correlations, and room for applying them to one drop."""

    table: Floats  # (spreads times bins, terms): each lag's real and imaginary part
    weights: Floats  # (1, terms): what each term counts for in a trace over the columns
    located: NDArray[np.uint32]  # as `LinkRows` describes: each link's row in the table
    sums: Floats  # (arrays, lanes): some terms of each array's sum over its users


def correlated_columns(system: System, table: GainTable) -> CorrelatedColumns | None:
    """Return None if all the scenario's antennas fade independently.

    Isotropic arrays among correlated ones get a table of no lags, so that one kernel serves both.
    """
    if system.scenario.array_columns == 1:
        return None
    lags = np.empty((0, 0), np.float32) if table.correlation is None else table.correlation
    lag = 1 + np.arange(lags.shape[1])[None] // 2
    return CorrelatedColumns(
        table=lags,
        weights=(2.0 * (1.0 - lag / system.columns)).astype(np.float32),
        located=np.zeros_like(empty_links(system), np.uint32),
        sums=np.empty((system.layout.arrays, lanes.LANES), np.float32),
    )


@compiled
def locate_correlations(
    columns: CorrelatedColumns,
    interpolation: Interpolation | None,
    rows: LinkRows,
    paths: PathBatch,
    drop: int,
) -> None:
    """Fill in ``columns.located``."""
    table, out = columns.table, columns.located
    bins = len(table) if interpolation is None else len(table) // interpolation.blocks.shape[1]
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
                if interpolation is not None:
                    out[r, u] += bins * asd_level[path, u]


@subroutine
def add_correlated_interference(
    columns: CorrelatedColumns,
    rows: LinkRows,
    snr: Floats,
    neighbourhood: Indices,
    turn: TurnArrays,
    noncoherent: FloatArray,
) -> None:
    """Add what the lags other than zero contribute, for the users whose first turn this is."""
    table, weights, located, sums = columns
    taken, sharers, beams, cross_snr = turn
    for term in range(0, table.shape[1], lanes.LANES):
        for t in range(len(sums)):
            lanes.store(sums, t, 0, lanes.repeated(0.0))
        for p in range(len(taken)):
            for c in range(taken[p]):
                for a in range(sharers[p, c].arrays):
                    t, heard = sharers[p, c].first_array + a, lanes.repeated(0.0)
                    for d in range(taken[p]):
                        u = sharers[p, d].user
                        at = located[rows.row[np.uintp(neighbourhood[u]), t], u]
                        link = lanes.repeated(cross_snr[p, c, a, d])
                        heard = heard + link * lanes.load(table, at, term)
                    share = lanes.repeated(beams[p, c, a].eta * beams[p, c, a].mmse)
                    sent = heard * share * lanes.load(weights, 0, term)
                    lanes.store(sums, t, 0, lanes.load(sums, t, 0) + sent)
        for p in range(len(taken)):
            for c in range(taken[p]):
                if sharers[p, c].is_first:
                    u, spilled = sharers[p, c].user, lanes.repeated(0.0)
                    h = np.uintp(neighbourhood[u])
                    for r in range(rows.used[h]):
                        link = lanes.repeated(snr[r, u]) * lanes.load(table, located[r, u], term)
                        spilled = spilled + link * lanes.load(sums, rows.array[h, r], 0)
                    noncoherent[u] += lanes.total(spilled)
