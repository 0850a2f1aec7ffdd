"""A grid seen as an antenna: a sphere if it is one, and otherwise the cuts it really holds."""

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.sampled.sphere import (
    SpherePattern,
    angles_deg,
    distinct_angles,
    unit_vectors,
)
from patterncraft.formats.far_field.axes import Z, at_right_angles
from patterncraft.formats.far_field.grid import ThetaPhiGrid, is_sweep
from patterncraft.units import FloatArray

CIRCLE_DEG = np.arange(-180.0, 180.0, 0.5)

_IN_PLANE = np.sin(np.radians(0.01))


def mount(
    grid: ThetaPhiGrid, ahead: FloatArray, up: FloatArray, cut_elevation_deg: float | None
) -> RadiationPattern | None:
    """Return the pattern that faces ``ahead``, or None if the grid has no azimuth cut for it.

    A sphere's azimuth cut follows a tilted beam if ``cut_elevation_deg`` is None.
    """
    axes = np.array([ahead, np.cross(up, ahead), up])
    if not grid.is_surface:
        return _principal_cuts(grid, axes)
    elevation_deg = 90.0 - grid.theta_deg
    sphere = SpherePattern(
        grid.phi_deg, elevation_deg, grid.bridged_db, axes=axes, cut_elevation_deg=cut_elevation_deg
    )
    covered = ~np.isnan(sphere.azimuth_gain(CIRCLE_DEG))
    return sphere if covered.sum() >= 3 else None


def _principal_cuts(grid: ThetaPhiGrid, axes: FloatArray) -> SampledPattern | None:
    rows, columns = np.nonzero(grid.known)
    level_db = grid.level_db[rows, columns]
    vectors = unit_vectors(grid.phi_deg[columns], 90.0 - grid.theta_deg[rows]) @ axes.T
    ahead, left, up = vectors.T
    azimuth_deg, _ = angles_deg(vectors)
    if at_right_angles(axes[2], Z):
        is_level = np.abs(up) < _IN_PLANE
        if not np.isin(columns[is_level & grid.off_pole[rows]], grid.meridians).any():
            return None
    elif grid.rings.size:
        is_level = rows == grid.best_ring
    else:
        return None
    is_upright = np.abs(left) < _IN_PLANE
    elevation_deg = np.degrees(np.arctan2(up, ahead))[is_upright]
    if not is_upright.any() or not is_sweep(distinct_angles(elevation_deg)[0]):
        return SampledPattern(azimuth_deg[is_level], level_db[is_level])
    return SampledPattern(
        azimuth_deg[is_level],
        level_db[is_level],
        elevation_deg=elevation_deg,
        elevation_gain_db=level_db[is_upright],
    )
