"""Link gains from a pattern's table, compiled. `Drops.link_gain` is the reference."""

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.gain_table import BINS, GainTable, PathBatch
from patterncraft.network.kernels.jit import compiled

Links = NDArray[np.float32]

# A greater jump between two columns of a table is a sharp edge, and is not interpolated.
_EDGE_RATIO = np.float32(2.0)


@compiled
def look_up(table: GainTable, paths: PathBatch, drop: int, links: Links) -> None:
    """Fill ``links`` (arrays, users) with pattern gain times each path's snr."""
    if table.shape[1] > 1:
        _interpolate(table, paths, drop, links)
        return
    flat = table.ravel()
    for t, site in enumerate(paths.array_site):
        bearing_bin, path_snr, out = paths.bearing_bin[drop, site], paths.snr[drop, site], links[t]
        boresight_bin = paths.boresight_bin[drop, t]
        for u in range(len(out)):
            turn = bearing_bin[u] - boresight_bin
            out[u] = flat[np.uintp(turn + BINS * (turn < 0))] * path_snr[u]


@compiled
def _interpolate(table: GainTable, paths: PathBatch, drop: int, links: Links) -> None:
    """Interpolate linearly in azimuth, and through three rows in elevation.

    A parabola keeps the depth of a null, on which max-min control hangs. Reading the table is a
    loop of its own, so that the arithmetic before and after it can use vector instructions.
    """
    columns, rows = table.shape
    flat, users, half = table.ravel(), links.shape[1], np.float32(0.5)
    near, far = np.empty(users, np.uint32), np.empty(users, np.uint32)
    aside, off = np.empty(users, np.float32), np.empty(users, np.float32)
    read = np.empty((6, users), np.float32)
    for t, site in enumerate(paths.array_site):
        bearing_bin, row = paths.bearing_bin[drop, site], paths.row[drop, site]
        boresight_bin, path_snr, out = paths.boresight_bin[drop, t], paths.snr[drop, site], links[t]
        for u in range(users):
            turn = bearing_bin[u] - boresight_bin
            place = (np.float32(turn + BINS * (turn < 0)) + half) * np.float32(columns / BINS)
            column, nearest = np.floor(place), np.floor(row[u] + half)
            aside[u], off[u] = abs(place - column - half), row[u] - nearest
            beside = np.int32(column) + (1 if place - column > half else -1)
            beside += columns * ((beside < 0) - (beside == columns))
            near[u] = np.int32(column) * rows + np.int32(nearest) - 1
            far[u] = beside * rows + np.int32(nearest) - 1
        for u in range(users):
            for step in range(3):
                read[step, u] = flat[np.uintp(near[u] + step)]
                read[3 + step, u] = flat[np.uintp(far[u] + step)]
        for u in range(users):
            gain = _parabola(read[0, u], read[1, u], read[2, u], off[u])
            other = _parabola(read[3, u], read[4, u], read[5, u], off[u])
            is_smooth = (other < _EDGE_RATIO * gain) & (gain < _EDGE_RATIO * other)
            out[u] = (gain + (other - gain) * aside[u] * np.float32(is_smooth)) * path_snr[u]


@compiled
def _parabola(below: np.float32, at: np.float32, above: np.float32, off: np.float32) -> np.float32:
    bend = (above - at) + (below - at)
    return max(at + off * (above - below + off * bend) * np.float32(0.5), np.float32(1e-6) * at)
