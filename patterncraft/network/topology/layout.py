"""Hexagonal cells that wrap around, with their sites and arrays."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.units import FloatArray

CORNERS_DEG = np.array([0.0, 120.0, 240.0])
"""Where a cell's three arrays stand, seen from its centre."""


@dataclass(frozen=True, eq=False)
class Layout:
    """L flat-topped cells, L sites and T arrays, listed cell by cell. Positions are (x, y)."""

    cell_centres_m: FloatArray  # (L, 2)
    site_positions_m: FloatArray  # (L, 2)
    wrap_offsets_m: FloatArray  # (7, 2): the network itself, then its six images
    array_site: NDArray[np.intp]  # (T,)
    array_boresight_deg: FloatArray  # (T,)
    pilot_reuse_group: NDArray[np.intp]  # (L,): the pilot group under reuse 3
    neighbours: NDArray[np.bool_]  # (L, L): a cell and the six around it

    @property
    def cells(self) -> int:
        return len(self.cell_centres_m)


def unit_vector(angle_deg: ArrayLike) -> FloatArray:
    angle_rad = np.radians(angle_deg)
    return np.stack([np.cos(angle_rad), np.sin(angle_rad)], axis=-1)


@lru_cache(maxsize=32)
def hexagonal_layout(rings: int, cell_radius_m: float, *, central_sites: bool = False) -> Layout:
    """Lay out cells with an array on every other corner, or with one at the centre."""
    span = range(-rings, rings + 1)
    q, r = np.array([(q, r) for q in span for r in span if abs(q + r) <= rings]).T
    axes_m = cell_radius_m * np.sqrt(3.0) * unit_vector([30.0, 90.0])
    centres_m = np.column_stack([q, r]) @ axes_m

    x_m, y_m = np.array([rings + 1, rings]) @ axes_m
    images_m = np.hypot(x_m, y_m) * unit_vector(
        np.degrees(np.arctan2(y_m, x_m)) + 60 * np.arange(6)
    )
    offsets_m = np.vstack([[0.0, 0.0], images_m])

    if central_sites:
        arrays_m, boresight_deg = centres_m, np.zeros(len(q))
    else:
        arrays_m = (centres_m[:, None] + cell_radius_m * unit_vector(CORNERS_DEG)).reshape(-1, 2)
        boresight_deg = np.tile(CORNERS_DEG + 180.0, len(q)) % 360.0

    def distances_m(points_m: FloatArray) -> FloatArray:
        apart_m = points_m[:, None, None] - points_m[:, None] + offsets_m
        return np.linalg.norm(apart_m, axis=-1).min(axis=-1)

    first_on_site = (distances_m(arrays_m) < 0.01 * cell_radius_m).argmax(axis=1)
    sites, array_site = np.unique(first_on_site, return_inverse=True)
    return Layout(
        cell_centres_m=centres_m,
        site_positions_m=arrays_m[sites],
        wrap_offsets_m=offsets_m,
        array_site=array_site,
        array_boresight_deg=boresight_deg,
        pilot_reuse_group=(q - r) % 3,
        neighbours=distances_m(centres_m) < 2.0 * cell_radius_m,
    )
