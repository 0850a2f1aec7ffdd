"""A batch of drops as the kernel reads it: where each path falls in a design's tables."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.drops import Drops
from patterncraft.network.kernels import lanes
from patterncraft.network.kernels.gain_table import BINS, THIRD, THIRDS_STORED, angle_grid
from patterncraft.network.kernels.jit import compiled
from patterncraft.network.kernels.lanes import LANES, padded_zeros
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices, Layout
from patterncraft.units import FloatArray

Records = NDArray[Any]
"""A structured array. Values that belong together share one, because each further array that a
compiled function takes adds to the time that it needs to compile."""


def record(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


_ROW = record(
    array=np.uintp,
    path=np.uintp,
    tilt=np.uintp,  # which of a design's tables its array has
    by_path=np.uintp,  # the r-th row to read: path by path, and clockwise, is the quickest order
)


class LinkRows(NamedTuple):
    """How a drop's links are stored: in R rows of U users, and a last row of zeros.

    For the users of neighbourhood h, row r holds the links from ``of[h, r].array``. A network that
    is simulated whole has one neighbourhood, and its rows are its arrays.
    """

    of: Records  # (H, R)
    used: Indices  # (H,): how many rows
    row: NDArray[np.uint16]  # (H, arrays): the row of each array, or R


class PathBatch(NamedTuple):
    """All that D drops have in common for every design.

    U+ is U with `padded_zeros`' columns. Their ``snr`` must stay zero, or they would be served.
    """

    snr: NDArray[np.float32]  # (D, paths, U+): path gain times site power over noise
    table_row: NDArray[np.float32]  # (D, paths, U+), fractional; no paths if a table has one row
    asd_level: NDArray[np.uint8]  # (D, paths, U+); likewise
    azimuth_bin: NDArray[np.uint16]  # (D, R, U+), from behind the array; see `THIRDS_STORED`
    boresight_bin: NDArray[np.int32]  # (D, arrays)
    neighbourhood: Indices  # (D, U)
    user_start: Indices  # (D, H + 1): where each neighbourhood's users begin
    nearest_array: Indices  # (D, U)
    queue: Indices  # (D, U)

    @classmethod
    def empty(cls, system: System, drops: int) -> "PathBatch":
        """Return room for `locate_paths` to fill."""
        layout, scenario = system.layout, system.scenario
        (neighbourhoods, paths), users = layout.neighbourhoods.sites.shape, layout.users
        rows = link_rows(layout).of.shape[1]
        interpolated = paths if angle_grid(scenario).is_interpolated else 0
        return cls(
            snr=padded_zeros((drops, paths, users), np.float32),
            table_row=padded_zeros((drops, interpolated, users), np.float32),
            asd_level=padded_zeros((drops, interpolated, users), np.uint8),
            azimuth_bin=padded_zeros((drops, rows, users), np.uint16),
            boresight_bin=np.empty((drops, layout.arrays), np.int32),
            neighbourhood=np.empty((drops, users), np.intp),
            user_start=np.empty((drops, neighbourhoods + 1), np.intp),
            nearest_array=np.empty((drops, users), np.intp),
            queue=np.empty((drops, users), np.intp),
        )

    def part(self, start: int, stop: int) -> "PathBatch":
        """Return a view of some of the drops."""
        return PathBatch._make(array[start:stop] for array in self)


@lru_cache(maxsize=16)
def link_rows(layout: Layout) -> LinkRows:
    sites = layout.neighbourhoods.sites
    path_of_site = np.full((len(sites), len(layout.site_positions_m)), sites.shape[1])
    np.put_along_axis(path_of_site, sites, np.arange(sites.shape[1]), axis=1)
    path = path_of_site[:, layout.array_site]
    is_simulated = path < sites.shape[1]
    count, order = is_simulated.sum(axis=1), (~is_simulated).argsort(axis=1, kind="stable")
    row = np.where(is_simulated, order.argsort(axis=1), count.max())
    array = order[:, : count.max()]
    rows = np.empty(array.shape, _ROW)
    rows["array"], rows["tilt"] = array, layout.distinct_tilts_deg[1][array]
    rows["path"] = np.take_along_axis(path, array, axis=1)
    rows["by_path"] = np.lexsort((-layout.array_boresight_deg[array], rows["path"]))
    return LinkRows(rows, count, row.astype(np.uint16, order="C"))


def locate_paths(system: System, drops: Drops, out: PathBatch | None = None) -> PathBatch:
    """Return where in a table each path falls. ``out`` comes from `PathBatch.empty`."""
    layout, grid, users = drops.layout, angle_grid(system.scenario), drops.users
    out, used = out or PathBatch.empty(system, len(drops)), np.s_[..., : layout.users]
    np.multiply(drops.path_gain, system.downlink_snr, out=out.snr[used])
    out.neighbourhood[:], out.nearest_array[:] = users.neighbourhood, users.nearest_array
    out.queue[:] = np.arange(layout.users) if drops.queue is None else drops.queue
    out.user_start[:, 0], out.user_start[:, 1:] = 0, layout.users
    if (count := len(layout.neighbourhoods.sites)) > 1:
        out.user_start[:] = [each.searchsorted(np.arange(count + 1)) for each in out.neighbourhood]

    out.table_row[:] = 1.0  # the lowest that can be read, for spare columns too
    if drops.elevation_deg is not None:
        blocks = np.array(grid.rows, dtype=float)
        blocks = np.column_stack([blocks, blocks[:, 2].cumsum() - blocks[:, 2]])
        zsd_level = None if drops.spreads is None else drops.spreads.zsd_level
        _to_rows(drops.elevation_deg, zsd_level, blocks, out.table_row)
    if drops.spreads is not None:
        out.asd_level[used] = drops.spreads.asd_level

    out.boresight_bin[:] = np.rint(drops.boresight_deg * (BINS / 360.0)) % BINS
    rows, bearing_bin = link_rows(layout), padded_zeros(drops.bearing_deg.shape, np.uint16)
    _to_bins(drops.bearing_deg, bearing_bin)
    _turn_to_arrays(
        rows.of,
        rows.used,
        out.user_start,
        bearing_bin,
        out.boresight_bin,
        not grid.is_interpolated,
        out.azimuth_bin,
    )
    return out


@compiled
def _to_bins(angles_deg: FloatArray, bins: NDArray[np.uint16]) -> None:
    """Count bins from -180 degrees, within bounds, because the look-up checks no index."""
    for drop in range(len(bins)):
        for path in range(bins.shape[1]):
            for u in range(angles_deg.shape[2]):
                place = (angles_deg[drop, path, u] + 180.0) * (BINS / 360.0)
                place = place if place > 0.0 else 0.0
                bins[drop, path, u] = np.int32(place if place < BINS else BINS - 1.0)


@compiled
def _turn_to_arrays(
    rows: Records,
    used: Indices,
    user_start: Indices,
    bearing_bin: NDArray[np.uint16],
    boresight_bin: NDArray[np.int32],
    is_in_thirds: bool,
    azimuth_bin: NDArray[np.uint16],
) -> None:
    """Fill in each link's bin as its array sees it."""
    for drop in range(len(bearing_bin)):
        for h in range(len(used)):
            for r in range(used[h]):
                path, boresight = rows[h, r].path, boresight_bin[drop, rows[h, r].array]
                for u in range(user_start[drop, h], user_start[drop, h + 1], LANES):
                    turn = lanes.load(bearing_bin, (drop, path, u)) - boresight
                    turn = lanes.where(turn < 0, turn + BINS, turn)
                    if is_in_thirds:
                        thirds = lanes.floor((turn + 0.5) * (1 / THIRD))
                        turn = (turn - thirds * THIRD) * THIRDS_STORED + thirds
                    lanes.store(azimuth_bin, (drop, r, u), turn)


@compiled
def _to_rows(
    angles_deg: FloatArray, levels: NDArray[np.uint8] | None, blocks: FloatArray, rows: NDArray[Any]
) -> None:
    """Find each elevation's row in its block, which is (lowest, step, count, first row).

    It stays one row inside each end, because the look-up reads the rows on both sides.
    """
    lowest_deg, step_deg, last, first_row = blocks[0, 0], blocks[0, 1], blocks[0, 2] - 2.0, 0.0
    for drop in range(len(rows)):
        for path in range(rows.shape[1]):
            for u in range(angles_deg.shape[2]):
                if levels is not None:
                    level = levels[drop, path, u]
                    lowest_deg, step_deg = blocks[level, 0], blocks[level, 1]
                    last, first_row = blocks[level, 2] - 2.0, blocks[level, 3]
                steps = (angles_deg[drop, path, u] - lowest_deg) / step_deg
                steps = steps if steps > 1.0 else 1.0
                rows[drop, path, u] = first_row + (steps if steps < last else last)
