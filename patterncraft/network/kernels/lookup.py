"""Link gains from a design's table, compiled. `network.links.exact_link_gain` is the reference."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels import lanes
from patterncraft.network.kernels.gain_table import BINS, THIRD, angle_grid
from patterncraft.network.kernels.jit import compiled, subroutine
from patterncraft.network.kernels.lanes import LANES, padded_zeros
from patterncraft.network.kernels.paths import LinkRows, PathBatch, link_rows
from patterncraft.network.system import System

Floats = NDArray[np.float32]

# A greater jump between two columns of a table is a sharp edge, and is not interpolated.
_EDGE_RATIO = 2.0
_DEEPEST_DIP = 1e-6


class Interpolation(NamedTuple):
    """A table's blocks of columns, and room for one row of links."""

    height: int  # the rows in a column
    blocks: Floats  # (2, azimuth spreads): each one's first column, and their number
    block: Floats  # (2, U+): the same for each link
    corner: NDArray[np.uint32]  # (2, U+): where its two columns are read
    offset: Floats  # (2, U+): how far it lies from the nearest column and row


def interpolation_for(system: System) -> Interpolation | None:
    """Return what reading a system's tables needs, or None if they have a column for each bin."""
    grid, shape = angle_grid(system.scenario), (2, system.layout.users)
    if not grid.is_interpolated:
        return None
    return Interpolation(
        height=grid.shape[1],
        blocks=np.array([np.cumsum(grid.columns) - grid.columns, grid.columns], np.float32),
        block=padded_zeros(shape, np.float32),
        corner=padded_zeros(shape, np.uint32),
        offset=padded_zeros(shape, np.float32),
    )


def empty_links(system: System) -> Floats:
    """Return room for one drop's links, as `LinkRows` describes."""
    rows = link_rows(system.layout).of.shape[1] + 1
    return padded_zeros((rows, system.layout.users), np.float32)


@compiled
def look_up(
    table: Floats,
    interpolation: Interpolation | None,
    rows: LinkRows,
    paths: PathBatch,
    drop: int,
    snr: Floats,
) -> None:
    """Fill ``snr`` (rows, users) with pattern gain times each path's SNR."""
    if interpolation is None:
        read_bins(table, rows, paths, drop, snr)
    else:
        interpolate(table, interpolation, rows, paths, drop, snr)


@subroutine
def read_bins(table: Floats, rows: LinkRows, paths: PathBatch, drop: int, snr: Floats) -> None:
    """Read each link's own bin, and with it those of the next two sectors of a regular site."""
    snr_by_path, azimuth_bin, boresight_bin = paths.snr, paths.azimuth_bin, paths.boresight_bin
    for h in range(len(rows.used)):
        first, stop, n = paths.user_start[drop, h], paths.user_start[drop, h + 1], 0
        while n < rows.used[h]:
            r, is_regular = rows.of[h, n].by_path, n + 2 < rows.used[h]
            path, boresight = rows.of[h, r].path, boresight_bin[drop, rows.of[h, r].array]
            for later in range(1, 3 * is_regular):
                other = rows.of[h, rows.of[h, n + later].by_path]
                apart = (boresight - boresight_bin[drop, other.array]) % BINS
                is_regular &= (other.path == path) & (apart == later * THIRD)
            for u in range(first, stop, LANES):
                lanes.prefetch(snr_by_path, (drop + 1, path, u))
                lanes.prefetch(azimuth_bin, (drop + 1, r, u))
                path_snr = lanes.load(snr_by_path, (drop, path, u))
                if is_regular:
                    gains = lanes.take_three(table, 0, azimuth_bin, (drop, r, u))
                    lanes.store(snr, (r, u), gains[0] * path_snr)
                    lanes.store(snr, (rows.of[h, n + 1].by_path, u), gains[1] * path_snr)
                    lanes.store(snr, (rows.of[h, n + 2].by_path, u), gains[2] * path_snr)
                else:
                    gain = lanes.take(table, 0, azimuth_bin, (drop, r, u))
                    lanes.store(snr, (r, u), gain * path_snr)
            n += 3 if is_regular else 1


@subroutine
def interpolate(
    table: Floats, room: Interpolation, rows: LinkRows, paths: PathBatch, drop: int, snr: Floats
) -> None:
    """Interpolate linearly in azimuth, and through three rows in elevation.

    A parabola keeps the depth of a null, on which max-min control hangs. Finding the places is a
    loop of its own, so that the processor can wait for many of the table's numbers at once.
    """
    height, blocks, block, corner, offset = room
    for h in range(len(rows.used)):
        first, stop = paths.user_start[drop, h], paths.user_start[drop, h + 1]
        last_path = np.uintp(paths.snr.shape[1])
        for n in range(rows.used[h]):
            r = rows.of[h, n].by_path
            path, tilt = rows.of[h, r].path, rows.of[h, r].tilt
            for u in range(first, stop if path != last_path else first, LANES):
                lanes.store(block, (0, u), lanes.take(blocks, 0, paths.asd_level, (drop, path, u)))
                lanes.store(block, (1, u), lanes.take(blocks, 1, paths.asd_level, (drop, path, u)))
            last_path = path
            for u in range(first, stop, LANES):
                later = u + 2 * LANES
                lanes.prefetch(paths.snr, (drop, path, later))
                lanes.prefetch(paths.table_row, (drop, path, later))
                lanes.prefetch(paths.asd_level, (drop, path, later))
                lanes.prefetch(paths.azimuth_bin, (drop, r, later))
                lanes.prefetch(snr, (r, later))
                columns, row = (
                    lanes.load(block, (1, u)),
                    lanes.load(paths.table_row, (drop, path, u)),
                )
                place = (lanes.load(paths.azimuth_bin, (drop, r, u)) + 0.5) * (columns / BINS)
                column, nearest_row = lanes.floor(place), lanes.floor(row + 0.5)
                beside = lanes.where(place - column > 0.5, column + 1, column - 1)
                beside = lanes.where(beside < 0, beside + columns, beside)
                beside = lanes.where(beside < columns, beside, beside - columns)
                lowest = lanes.load(block, (0, u)) * height + nearest_row - 1
                lanes.store(corner, (0, u), lowest + column * height)
                lanes.store(corner, (1, u), lowest + beside * height)
                lanes.store(offset, (0, u), abs(place - column - 0.5))
                lanes.store(offset, (1, u), row - nearest_row)
            for u in range(first, stop, LANES):
                aside, off = lanes.load(offset, (0, u)), lanes.load(offset, (1, u))
                gain = _parabola(lanes.take_three(table, tilt, corner, (0, u)), off)
                other = _parabola(lanes.take_three(table, tilt, corner, (1, u)), off)
                is_smooth = (other < gain * _EDGE_RATIO) & (gain < other * _EDGE_RATIO)
                gain = lanes.where(is_smooth, gain + (other - gain) * aside, gain)
                lanes.store(snr, (r, u), gain * lanes.load(paths.snr, (drop, path, u)))


@subroutine
def _parabola(rows: tuple[Any, Any, Any], off: Any) -> Any:
    below, at, above = rows
    bend = (above - at) + (below - at)
    gain, least = at + off * (above - below + off * bend) * 0.5, at * _DEEPEST_DIP
    return lanes.where(gain > least, gain, least)
