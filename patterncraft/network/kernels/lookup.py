"""Link gains from a design's table, compiled. `network.links.exact_link_gain` is the reference."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.gain_table import BINS, angle_grid
from patterncraft.network.kernels.jit import compiled, subroutine
from patterncraft.network.kernels.paths import LinkRows, PathBatch, link_rows
from patterncraft.network.system import System

Floats = NDArray[np.float32]
Bins = NDArray[np.uint32]

# A greater jump between two columns of a table is a sharp edge, and is not interpolated.
_EDGE_RATIO = np.float32(2.0)
_DEEPEST_DIP = np.float32(1e-6)


class Interpolation(NamedTuple):
    """A table's blocks of columns, and room for one row of links."""

    blocks: NDArray[np.int32]  # (2, azimuth spreads): each one's first column, and their number
    block: NDArray[np.int32]  # (2, U): the same for each link
    corner: NDArray[np.uint32]  # (2, U): where its two columns are read
    offset: Floats  # (2, U): how far it lies from the nearest column and row
    read: Floats  # (6, U)


def interpolation_for(system: System) -> Interpolation | None:
    """Return what reading a system's tables needs, or None if they have a column for each bin."""
    grid, users = angle_grid(system.scenario), system.layout.users
    if not grid.is_interpolated:
        return None
    return Interpolation(
        blocks=np.array([np.cumsum(grid.columns) - grid.columns, grid.columns], np.int32),
        block=np.empty((2, users), np.int32),
        corner=np.empty((2, users), np.uint32),
        offset=np.empty((2, users), np.float32),
        read=np.empty((6, users), np.float32),
    )


def empty_links(system: System) -> Floats:
    """Return room for one drop's links, as `LinkRows` describes."""
    rows = link_rows(system.layout).array.shape[1] + 1
    return np.zeros((rows, system.layout.users), np.float32)


@compiled
def look_up(
    table: Floats,
    interpolation: Interpolation | None,
    rows: LinkRows,
    paths: PathBatch,
    drop: int,
    at: Bins,
    snr: Floats,
) -> None:
    """Fill ``snr`` (rows, users) with pattern gain times each path's SNR. ``at`` is room (U,)."""
    if interpolation is None:
        read_bins(table, rows, paths, drop, at, snr)
    else:
        interpolate(table, interpolation, rows, paths, drop, snr)


@subroutine
def azimuth_bin(bearing_bin: int, boresight_bin: int) -> np.int32:
    turn = np.int32(bearing_bin - boresight_bin)
    return np.int32(turn + BINS) if turn < 0 else turn


@subroutine
def read_bins(
    table: Floats, rows: LinkRows, paths: PathBatch, drop: int, at: Bins, snr: Floats
) -> None:
    """Read each link's own bin. Finding the bins in a loop of its own lets it use vectors."""
    gain = table.reshape(table.size)
    bearing_bin, path_snr, starts = paths.bearing_bin[drop], paths.snr[drop], paths.user_start[drop]
    for h in range(len(rows.used)):
        first, stop = np.uintp(starts[h]), np.uintp(starts[h + 1])
        for n in range(rows.used[h]):
            r = np.uintp(rows.by_path[h, n])
            path = np.uintp(rows.path[h, r])
            boresight_bin = paths.boresight_bin[drop, rows.array[h, r]]
            for u in range(first, stop):
                at[u] = azimuth_bin(bearing_bin[path, u], boresight_bin)
            for u in range(first, stop):
                snr[r, u] = gain[at[u]] * path_snr[path, u]


@subroutine
def interpolate(
    table: Floats, room: Interpolation, rows: LinkRows, paths: PathBatch, drop: int, snr: Floats
) -> None:
    """Interpolate linearly in azimuth, and through three rows in elevation.

    A parabola keeps the depth of a null, on which max-min control hangs. Reading the table is a
    loop of its own, so that the arithmetic before and after it can use vector instructions.
    """
    tables, height = table.reshape(len(table), table[0].size), np.int32(table.shape[2])
    half, starts = np.float32(0.5), paths.user_start[drop]
    bearing_bin, path_snr = paths.bearing_bin[drop], paths.snr[drop]
    table_row, asd_level = paths.table_row[drop], paths.asd_level[drop]
    blocks, first_column, columns = room.blocks, room.block[0], room.block[1]
    near, far, read = room.corner[0], room.corner[1], room.read
    aside, off = room.offset[0], room.offset[1]
    for h in range(len(rows.used)):
        first, stop = np.uintp(starts[h]), np.uintp(starts[h + 1])
        last_path = -1
        for number in range(rows.used[h]):
            r = np.uintp(rows.by_path[h, number])
            t, path = rows.array[h, r], np.uintp(rows.path[h, r])
            boresight_bin, tilt = paths.boresight_bin[drop, t], np.uintp(rows.tilt[t])
            if rows.path[h, r] != last_path:
                last_path = rows.path[h, r]
                for u in range(first, stop):
                    first_column[u] = blocks[0, asd_level[path, u]]
                    columns[u] = blocks[1, asd_level[path, u]]
            for u in range(first, stop):
                turn = np.float32(azimuth_bin(bearing_bin[path, u], boresight_bin)) + half
                place = turn * (np.float32(columns[u]) / np.float32(BINS))
                column, nearest = np.floor(place), np.floor(table_row[path, u] + half)
                aside[u], off[u] = abs(place - column - half), table_row[path, u] - nearest
                step = np.int32(column) + (1 if place - column > half else -1)
                beside = columns[u] - 1 if step < 0 else 0 if step == columns[u] else step
                corner = first_column[u] * height + np.int32(nearest) - 1
                near[u], far[u] = corner + np.int32(column) * height, corner + beside * height
            for u in range(first, stop):
                for n in range(3):
                    read[n, u] = tables[tilt, np.uintp(near[u] + n)]
                    read[3 + n, u] = tables[tilt, np.uintp(far[u] + n)]
            for u in range(first, stop):
                gain = _parabola(read[0, u], read[1, u], read[2, u], off[u])
                other = _parabola(read[3, u], read[4, u], read[5, u], off[u])
                is_smooth = (other < _EDGE_RATIO * gain) & (gain < _EDGE_RATIO * other)
                gain += (other - gain) * aside[u] * np.float32(is_smooth)
                snr[r, u] = gain * path_snr[path, u]


@subroutine
def _parabola(below: np.float32, at: np.float32, above: np.float32, off: np.float32) -> np.float32:
    bend = (above - at) + (below - at)
    return max(at + off * (above - below + off * bend) * np.float32(0.5), _DEEPEST_DIP * at)
