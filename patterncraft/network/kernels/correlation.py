"""Interference from correlated columns, compiled. `sinr.correlated_load` is the reference."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.correlation import correlation_bins
from patterncraft.network.kernels import lanes
from patterncraft.network.kernels.gain_table import BINS, THIRD, THIRDS_STORED
from patterncraft.network.kernels.jit import compiled, subroutine
from patterncraft.network.kernels.lanes import LANES
from patterncraft.network.kernels.lookup import Floats, empty_links
from patterncraft.network.kernels.paths import LinkRows, PathBatch
from patterncraft.network.kernels.system_arrays import Numbers, TurnArrays
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


class CorrelatedColumns(NamedTuple):
    """What applying a design's table of correlations needs, and room for one drop."""

    bins: int  # the table's rows for each spread
    weights: Floats  # what each of its terms counts for in a trace over the columns
    located: Numbers  # as `LinkRows` describes: each link's row in the table
    sums: Floats  # (arrays times lanes,): some terms of each array's sum over its users
    is_first: NDArray[np.bool_]  # (U+,): whether this turn is the user's first


def correlated_columns(system: System) -> CorrelatedColumns | None:
    """Return None if all the scenario's antennas fade independently.

    Isotropic arrays among correlated ones have no terms, so that one kernel serves both.
    """
    if system.scenario.array_columns == 1:
        return None
    lag = 1 + np.arange(lanes.whole_lanes(2 * (system.columns - 1))) // 2
    return CorrelatedColumns(
        bins=correlation_bins(system.scenario),
        weights=(2.0 * (1.0 - lag / system.columns)).astype(np.float32),
        located=empty_links(system).view(np.uint32),
        sums=lanes.aligned_zeros((system.layout.arrays * LANES,), np.float32),
        is_first=lanes.padded_zeros((system.layout.users,), bool),
    )


@compiled
def locate_correlations(
    bins: int, rows: LinkRows, paths: PathBatch, drop: int, located: Numbers
) -> None:
    """Fill in each link's row in a table that has this many bins for each spread."""
    for h in range(len(rows.used)):
        for r in range(rows.used[h]):
            for u in range(paths.user_start[drop, h], paths.user_start[drop, h + 1], LANES):
                turn, level = lanes.load(paths.azimuth_bin, (drop, r, u)), lanes.repeated(0)
                if paths.asd_level.shape[1]:
                    level = lanes.load(paths.asd_level, (drop, rows.of[h, r].path, u))
                else:
                    within = lanes.floor(turn / THIRDS_STORED)
                    turn = within + (turn - within * THIRDS_STORED) * THIRD
                lanes.store(
                    located, (r, u), lanes.floor((turn + 0.5) * (bins / BINS)) + level * bins
                )


@subroutine
def add_correlated_interference(
    table: Floats,
    columns: CorrelatedColumns,
    rows: LinkRows,
    neighbourhood: Indices,
    snr: Floats,
    turn: TurnArrays,
    noncoherent: FloatArray,
) -> None:
    """Add what the lags other than zero contribute, for the users whose first turn this is."""
    _, weights, located, sums, is_first = columns
    places, beams, audible, cross_snr = turn
    for term in range(0, len(weights), LANES):
        for at in range(0, len(sums), LANES):
            lanes.store(sums, at, lanes.repeated(0))
        for n in range(len(places)):
            h, u, first = places[n].neighbourhood, places[n].user, places[n].first_audible
            is_first[u] = places[n].is_first
            for k in range(places[n].audible):
                beam = beams[audible[first + k]]
                lags = lanes.load(table, (located[rows.row[h, beam.array], u], term))
                sent = lags * (beam.eta * beam.mmse * cross_snr[n, k])
                lanes.store(sums, beam.array * LANES, lanes.load(sums, beam.array * LANES) + sent)
        for u in range(len(is_first)):  # in their own order, as neighbours share the cache's lines
            if is_first[u]:
                h, spilled = np.uintp(neighbourhood[u]), lanes.repeated(0)
                for r in range(rows.used[h]):
                    link = lanes.load(table, (located[r, u], term)) * snr[r, u]
                    spilled = spilled + link * lanes.load(sums, rows.of[h, r].array * LANES)
                noncoherent[u] += lanes.total(spilled * lanes.load(weights, term))
                is_first[u] = False
