"""A batch of drops as the kernel reads it: where each path falls in a design's tables."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.drops import Drops
from patterncraft.network.kernels.gain_table import BINS, AngleGrid
from patterncraft.network.kernels.jit import compiled
from patterncraft.network.topology.layout import Indices, Layout
from patterncraft.units import FloatArray


class LinkRows(NamedTuple):
    """How a drop's links are stored: in R rows of U users, and a last row of zeros.

    For the users of neighbourhood h, row r holds the links from ``array[h, r]``. A network that
    is simulated whole has one neighbourhood, and its rows are its arrays.
    """

    array: Indices  # (H, R)
    path: Indices  # (H, R)
    by_path: Indices  # (H, R): the rows in the order of their paths, which is quickest to read
    used: Indices  # (H,): how many rows
    row: NDArray[np.uint16]  # (H, arrays): the row of each array, or R
    tilt: Indices  # (arrays,): which of a design's tables each array has


class PathBatch(NamedTuple):
    snr: NDArray[np.float32]  # (D, paths, U): path gain times site power over noise
    bearing_bin: NDArray[np.int32]  # (D, paths, U)
    table_row: NDArray[np.float32]  # (D, paths, U), fractional; empty if a table has one row
    asd_level: NDArray[np.uint8]  # (D, paths, U); likewise
    boresight_bin: NDArray[np.int32]  # (D, arrays)
    neighbourhood: Indices  # (D, U)
    user_start: Indices  # (D, H + 1): where each neighbourhood's users begin
    nearest_array: Indices  # (D, U)
    queue: Indices  # (D, U)

    @classmethod
    def joined(cls, parts: "list[PathBatch]") -> "PathBatch":
        """Return consecutive batches as one."""
        return parts[0] if len(parts) == 1 else cls(*map(np.concatenate, zip(*parts, strict=True)))


@lru_cache(maxsize=16)
def link_rows(layout: Layout) -> LinkRows:
    sites = layout.neighbourhoods.sites
    path_of_site = np.full((len(sites), len(layout.site_positions_m)), sites.shape[1])
    np.put_along_axis(path_of_site, sites, np.arange(sites.shape[1]), axis=1)
    path = path_of_site[:, layout.array_site]
    is_simulated = path < sites.shape[1]
    count, order = is_simulated.sum(axis=1), (~is_simulated).argsort(axis=1, kind="stable")
    row = np.where(is_simulated, order.argsort(axis=1), count.max())
    array = np.ascontiguousarray(order[:, : count.max()])
    path_of_row = np.take_along_axis(path, array, axis=1)
    return LinkRows(
        array=array,
        path=path_of_row,
        by_path=path_of_row.argsort(axis=1, kind="stable"),
        used=count,
        row=row.astype(np.uint16, order="C"),
        tilt=layout.distinct_tilts_deg[1],
    )


def locate_paths(grid: AngleGrid, drops: Drops, downlink_snr: float) -> PathBatch:
    """Return where in a table each path falls."""
    shape, users = drops.path_gain.shape, drops.users
    bearing_bin = np.empty(shape, np.int32)
    _to_bins(drops.bearing_deg.ravel(), bearing_bin.ravel())
    used_shape = shape if grid.is_interpolated else (len(drops), 0, 0)
    table_row = np.ones(used_shape, np.float32)
    asd_level = zsd_level = np.zeros(used_shape, np.uint8)
    if drops.spreads is not None:
        asd_level, zsd_level, _ = drops.spreads
    if drops.elevation_deg is not None:
        blocks = np.array(grid.rows, dtype=float)
        blocks = np.column_stack([blocks, blocks[:, 2].cumsum() - blocks[:, 2]])
        _to_rows(drops.elevation_deg.ravel(), zsd_level.ravel(), blocks, table_row.ravel())
    starts = np.arange(len(drops.layout.neighbourhoods.sites) + 1)
    in_order = np.broadcast_to(np.arange(shape[2]), users.neighbourhood.shape)
    return PathBatch(
        snr=np.multiply(drops.path_gain, downlink_snr, out=np.empty(shape, np.float32)),
        bearing_bin=bearing_bin,
        table_row=table_row,
        asd_level=asd_level,
        boresight_bin=np.rint(drops.boresight_deg * (BINS / 360.0)).astype(np.int32) % BINS,
        neighbourhood=users.neighbourhood,
        user_start=np.array([each.searchsorted(starts) for each in users.neighbourhood]),
        nearest_array=users.nearest_array,
        queue=in_order.copy() if drops.queue is None else drops.queue,
    )


@compiled
def _to_bins(angles_deg: FloatArray, bins: NDArray[np.int32]) -> None:
    """Count bins from -180 degrees, within bounds, because the look-up checks no index."""
    for at in range(len(bins)):
        bins[at] = min(max((angles_deg[at] + 180.0) * (BINS / 360.0), 0.0), BINS - 1.0)


@compiled
def _to_rows(
    angles_deg: FloatArray, levels: NDArray[np.uint8], blocks: FloatArray, rows: NDArray[Any]
) -> None:
    """Find each elevation in its block, which is (lowest, step, count, first row), off the ends."""
    for at in range(len(rows)):
        block = levels[at]
        steps = (angles_deg[at] - blocks[block, 0]) / blocks[block, 1]
        rows[at] = blocks[block, 3] + min(max(steps, 1.0), blocks[block, 2] - 2.0)
