"""What a user is told about the way a far field was mounted."""

from collections.abc import Iterator

import numpy as np

from patterncraft.antenna.gain_function import principal_angles
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.sphere import SpherePattern
from patterncraft.formats.far_field.axes import Z, at_right_angles, direction_name, plane_name
from patterncraft.formats.far_field.grid import ThetaPhiGrid
from patterncraft.formats.far_field.mounting import CIRCLE_DEG
from patterncraft.units import FloatArray, to_db

_ON_ITS_SIDE = 1.5
"""A beam that is this many times higher than wide may lie on its side."""
_NO_BEAM_DEG = 90.0
"""The height taken for an elevation cut with no beam, so that a dipole is let lie."""


def mounting(
    pattern: RadiationPattern, grid: ThetaPhiGrid, ahead: FloatArray, up: FloatArray
) -> Iterator[str]:
    """Yield what was assumed, given boresight and up in the frame that users know."""
    yield (
        f"Boresight is {direction_name(ahead)} and up is {direction_name(up)}, so azimuth lies in "
        f"{plane_name(up)} and rises towards {direction_name(np.cross(up, ahead))}. The file does "
        "not say; set them with boresight= and up=, or with plane= for a plane of constant phi."
    )
    if isinstance(pattern, SpherePattern):
        if tilt_deg := pattern.cut_elevation_deg:
            side = "above" if tilt_deg > 0 else "below"
            yield (
                f"The beam peaks {abs(tilt_deg):.1f} degrees {side} the horizon, and the azimuth "
                "cut is the cone through that peak. plane= takes a flat cut instead."
            )
    else:
        used = "azimuth and elevation cuts are" if pattern.has_elevation else "azimuth cut is"
        yield f"The file holds cuts ({_held_cuts(grid)}), not a sphere, so only its {used} used."


def missed_beam_warnings(pattern: RadiationPattern, grid: ThetaPhiGrid) -> Iterator[str]:
    """Yield a warning if the azimuth cut holds none of the main beam, or only one side of it."""
    level_db = to_db(pattern.azimuth_gain(CIRCLE_DEG))
    is_edge = np.isnan(np.roll(level_db, 1) + np.roll(level_db, -1))
    if (level_db[is_edge] > np.nanmax(level_db) - 1.0).any():
        yield (
            "The azimuth cut stops inside the main beam and is not mirrored, so filling the rest "
            "would give part of a beam. Export both sides, such as theta from -180 to 180."
        )
    below_db = np.nanmax(grid.level_db) - np.nanmax(level_db)
    if below_db > 3.0:
        yield (
            f"The azimuth cut misses the main beam: its best level is {below_db:.1f} dB below the "
            "file's peak. Check boresight=, up= and plane=."
        )


def orientation_warnings(
    pattern: RadiationPattern, grid: ThetaPhiGrid, ahead: FloatArray, up: FloatArray
) -> Iterator[str]:
    """Yield the signs that the plane we chose is not the antenna's azimuth plane."""
    if at_right_angles(up, Z) and abs(ahead @ Z) < 0.7 and not grid.rings.size:
        yield (
            "The file sweeps only theta and its beam is not along z, so the cut taken as azimuth "
            "may be a vertical one. Export a sweep of phi at theta = 90, or confirm with plane=."
        )
    elif not at_right_angles(up, Z) and not grid.is_surface:
        theta_deg = grid.theta_deg[grid.best_ring]
        if abs(theta_deg - 90.0) > 30.0:
            yield (
                f"The azimuth cut is the cone theta = {theta_deg:g}, far from the horizon. Export "
                "a sweep of phi at theta = 90, or confirm with up=+z."
            )
    if pattern.has_elevation:
        wide_deg = _beamwidth_deg(pattern.azimuth_gain(CIRCLE_DEG))
        high_deg = _beamwidth_deg(pattern.gain(*principal_angles(0.0, CIRCLE_DEG)))
        if (high_deg if high_deg < 180.0 else _NO_BEAM_DEG) > _ON_ITS_SIDE * wide_deg > 0:
            yield (
                "The beam is much narrower in azimuth than in elevation, which is unusual for a "
                "sector antenna. If it lies on its side, set up= or plane=."
            )


def _beamwidth_deg(gain: FloatArray) -> float:
    """Return the main lobe's half-power width, from gains at `CIRCLE_DEG`, to within their step."""
    gain = np.nan_to_num(gain)
    weak = np.flatnonzero(np.roll(gain, -int(gain.argmax())) <= gain.max() / 2)
    return 360.0 * (1 - (weak[-1] - weak[0] + 1) / gain.size) if weak.size else 360.0


def short_mounting(ahead: FloatArray, up: FloatArray) -> str:
    return f"azimuth in {plane_name(up)}, facing {direction_name(ahead)}"


def _held_cuts(grid: ThetaPhiGrid) -> str:
    planes_deg = np.unique(np.round(grid.phi_deg[grid.meridians], 3) % 180.0)
    held = (("phi", planes_deg), ("theta", grid.theta_deg[grid.rings]))
    return "; ".join(
        f"{name} = {', '.join(f'{angle:g}' for angle in angles[:8])}{' ...' * (angles.size > 8)}"
        for name, angles in held
        if angles.size
    )


def no_such_cut(grid: ThetaPhiGrid) -> str:
    return (
        "It has no samples in the azimuth plane that boresight=, up= or plane= asks for. It holds "
        f"cuts at {_held_cuts(grid)}. Choose one of them, or remove the option."
    )
