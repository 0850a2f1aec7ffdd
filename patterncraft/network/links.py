"""A drop's links for the reference path: from the pattern itself, or from its tables."""

from collections.abc import Callable
from typing import Any

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.network.downlink import Links
from patterncraft.network.drops import Drops
from patterncraft.network.kernels.correlation import correlated_columns, locate_correlations
from patterncraft.network.kernels.gain_table import (
    GainTable,
    angle_grid,
    array_patterns,
    tabulate_design,
)
from patterncraft.network.kernels.lookup import empty_links, interpolation_for, look_up
from patterncraft.network.kernels.paths import PathBatch, link_rows, locate_paths
from patterncraft.network.system import System
from patterncraft.units import FloatArray, wrap_deg


def exact_link_gain(drops: Drops, pattern: RadiationPattern, drop: int) -> FloatArray:
    """Return pattern gain along the direct line times path gain, as (arrays, users)."""
    path = drops.link_paths(drop)
    at = drop, path, np.arange(path.shape[1])
    azimuth_deg = wrap_deg(drops.bearing_deg[at] - drops.boresight_deg[drop, :, None])
    if drops.elevation_deg is None:
        gain = pattern.azimuth_gain(azimuth_deg)
    else:
        gain, elevation_deg = np.empty(path.shape), drops.elevation_deg[at]
        for tilt, on_array in enumerate(array_patterns(drops.layout, pattern)):
            has_it = drops.layout.distinct_tilts_deg[1] == tilt
            gain[has_it] = on_array.gain(azimuth_deg[has_it], elevation_deg[has_it])
    return gain * drops.path_gain[at] * (path >= 0)


def tabulated_links(system: System, table: GainTable, paths: PathBatch, drop: int) -> Links:
    """Return the links that the kernel sees."""
    rows, interpolation = link_rows(system.layout), interpolation_for(system)
    snr = empty_links(system)
    look_up(table.gain, interpolation, rows, paths, drop, snr)
    at: Any = np.s_[:-1, : system.layout.users]  # the rows of a whole network are its arrays
    if len(rows.used) > 1:
        at = rows.row[paths.neighbourhood[drop]].T, np.arange(system.layout.users)
    correlation = None
    if system.columns > 1 and (columns := correlated_columns(system)):
        locate_correlations(columns.bins, rows, paths, drop, columns.located)
        lags = table.correlation.view(np.complex64)[columns.located[at]]
        correlation = np.insert(lags[..., : system.columns - 1].astype(complex), 0, 1.0, axis=-1)
    return Links(
        gain=np.divide(snr[at], system.downlink_snr, dtype=float),
        nearest_array=paths.nearest_array[drop],
        queue=paths.queue[drop] if system.has_handover else None,
        correlation=correlation,
    )


def link_source(system: System, pattern: RadiationPattern) -> Callable[[Drops], Links]:
    """Return the function that gives a pattern's links in a batch of one drop.

    They are exact unless they are averages over an angular spread, or have correlations.
    """
    grid = angle_grid(system.scenario)
    if any(grid.asd_deg + grid.zsd_deg) or system.columns > 1:
        table = tabulate_design(system, pattern)
        return lambda drops: tabulated_links(system, table, locate_paths(system, drops), 0)
    return lambda drops: Links(
        gain=exact_link_gain(drops, pattern, 0),
        nearest_array=drops.users.nearest_array[0],
        queue=None if drops.queue is None else drops.queue[0],
    )
