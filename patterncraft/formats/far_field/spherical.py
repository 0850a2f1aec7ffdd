"""From samples at theta and phi to a pattern, choosing the boresight and up that files leave out.

Theta runs from +z, and phi from +x towards +y. Every choice is a rotation, never a mirror.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.analysis.metrics import beam_centre_deg
from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.antenna.sampled.sphere import SpherePattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.far_field import messages
from patterncraft.formats.far_field.axes import (
    X,
    Z,
    at_right_angles,
    axis_vector,
    direction_name,
    plane_normal,
    up_for_plane,
)
from patterncraft.formats.far_field.complex_field import SampledField
from patterncraft.formats.far_field.grid import ThetaPhiGrid
from patterncraft.formats.far_field.mounting import CIRCLE_DEG, mount
from patterncraft.formats.far_field.polarisation import PolarisedSamples, with_polarisations
from patterncraft.formats.options import ReadOptions
from patterncraft.units import FloatArray, to_db, wrap_deg

OPTIONS = ("boresight", "up", "plane")
"""The `ReadOptions` that `spherical_pattern` uses."""

_MOST_SQUINT_DEG = 30.0
_ON_AXIS_DEG = 2.5
_NEAR_POLE_DEG, _NEAR_POLE_OF_HEMISPHERE_DEG = 45.0, 70.0
_SAME_FRAME = np.eye(3)


def spherical_pattern(
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    level_db: ArrayLike,
    options: ReadOptions,
    *,
    level: Level = "relative",
    usual_up: str | None = None,
    frame: FloatArray = _SAME_FRAME,
    assumptions: Sequence[str] = (),
    warnings: Sequence[str] = (),
    polarisations_db: tuple[FloatArray, FloatArray] | None = None,
    fields: FloatArray | None = None,
) -> RadiationPattern:
    """Return the sphere, or the cuts, that samples in any order and range amount to.

    ``usual_up`` is the axis that the file itself suggests, such as +z over a ground. ``frame`` is
    for angles about another pole: its rows are their x, y and z in the frame that users know.

    Co- and cross-polar levels at the same samples are ``polarisations_db``. Or they follow from
    ``fields``, whose last axis holds the real and imaginary parts of E-theta and then of E-phi.
    """
    grid = ThetaPhiGrid.from_samples(theta_deg, phi_deg, level_db)
    if not grid.rings.size and not grid.meridians.size:
        raise PatterncraftError(
            "It sweeps neither theta nor phi, so it holds no pattern. (At theta = 0 every phi is "
            "the same direction.) Export a sweep of theta, or of phi at theta = 90."
        )
    boresight = frame @ axis_vector(options.boresight) if options.boresight else None
    given_up = _given_up(options)
    if boresight is None:
        pole = None if usual_up else _facing_pole(grid)
    else:
        pole = None if at_right_angles(boresight, Z) else boresight
    cut_deg = None if options.plane is None else 0.0
    ups = [frame @ given_up] if given_up is not None else _likely_ups(grid, pole, usual_up, frame)
    for up in ups:
        aheads = (pole, frame @ Z, X) if boresight is None else (boresight,)
        ahead = next((a for a in aheads if a is not None and at_right_angles(a, up)), None)
        if ahead is not None and (pattern := mount(grid, ahead, up, cut_deg)):
            break
    else:
        raise PatterncraftError(messages.no_such_cut(grid))
    if ahead is not boresight and ahead is not pole and (turn := np.radians(_turn_deg(pattern))):
        ahead = np.cos(turn) * ahead + np.sin(turn) * np.cross(up, ahead)
        pattern = mount(grid, ahead, up, cut_deg) or pattern
    orientation = (
        messages.orientation_warnings(pattern, grid, ahead, up) if given_up is None else ()
    )
    pattern = pattern.with_info(level=level)
    if fields is not None and isinstance(pattern, SpherePattern):
        axes = np.array([ahead, np.cross(up, ahead), up])
        pattern = pattern._with_field(SampledField(theta_deg, phi_deg, fields, axes))
    if polarisations_db is not None or fields is not None:
        samples = PolarisedSamples(theta_deg, phi_deg, level_db, polarisations_db, fields)
        pattern = with_polarisations(pattern, samples, grid, ahead, up)
    is_chosen = given_up is None or boresight is None
    return pattern.with_info(
        read_as=messages.short_mounting(ahead @ frame, up @ frame) if is_chosen else None,
        assumptions=(*assumptions, *messages.mounting(pattern, grid, ahead @ frame, up @ frame)),
        warnings=(*warnings, *messages.missed_beam_warnings(pattern, grid), *orientation),
    )


def _given_up(options: ReadOptions) -> FloatArray | None:
    up = axis_vector(options.up) if options.up else None
    if options.plane is not None:
        normal = up_for_plane(options.plane)
        if up is not None and abs(up @ normal) < 1.0 - 1e-9:
            raise PatterncraftError(
                f"up={options.up} is not at right angles to plane={options.plane}. Remove one."
            )
        up = normal if up is None else up
    ahead = axis_vector(options.boresight) if options.boresight else None
    if up is not None and ahead is not None and not at_right_angles(up, ahead):
        raise PatterncraftError(
            f"boresight={options.boresight} must be at right angles to up, which is "
            f"{direction_name(up)}. Change one of them."
        )
    return up


def _facing_pole(grid: ThetaPhiGrid) -> FloatArray | None:
    """Return +z or -z if the beam belongs to that axis rather than to the plane theta = 90."""
    if not grid.meridians.size:
        return None
    rows_db = np.fmax.reduce(grid.level_db, axis=1)
    peak_db, peak_deg = rows_db.max(), grid.theta_deg[rows_db.argmax()]
    pole = Z if peak_deg < 90.0 else -Z
    from_pole_deg = grid.theta_deg if peak_deg < 90.0 else 180.0 - grid.theta_deg
    horizon_db = rows_db[np.abs(from_pole_deg - 90.0) <= _ON_AXIS_DEG].max(initial=-np.inf)
    pole_db = rows_db[from_pole_deg <= _ON_AXIS_DEG].max(initial=-np.inf)
    if horizon_db >= peak_db - 1.0:
        return None
    is_one_sided = from_pole_deg.max() <= 90.01
    near_deg = _NEAR_POLE_OF_HEMISPHERE_DEG if is_one_sided else _NEAR_POLE_DEG
    is_near = min(peak_deg, 180.0 - peak_deg) <= near_deg
    return pole if is_near or pole_db > max(horizon_db, peak_db - 6.0) else None


def _likely_ups(
    grid: ThetaPhiGrid, pole: FloatArray | None, usual_up: str | None, frame: FloatArray
) -> Iterator[FloatArray]:
    """Yield the ways up that the data may have a cut for, the most likely first."""
    if usual_up:
        yield frame @ axis_vector(usual_up)
    planes_deg = np.round(grid.phi_deg[grid.meridians], 3) % 180.0
    if pole is None:
        yield Z
        peaks_db = np.nanmax(grid.level_db[:, grid.meridians], axis=0)
        planes_deg = planes_deg[
            np.lexsort((planes_deg, peaks_db < peaks_db.max(initial=-np.inf) - 1.0))
        ]
    else:
        planes_deg = np.r_[0.0, np.sort(planes_deg)]
    yield from map(plane_normal, dict.fromkeys(planes_deg))
    yield Z


def _turn_deg(pattern: RadiationPattern) -> float:
    """Return the azimuth of the axis nearest to the beam or, if none is near, of the beam."""
    level_db = to_db(pattern.azimuth_gain(CIRCLE_DEG))
    peak_db = np.nanmax(level_db)
    if (level_db > peak_db - 3.0).all():
        return 0.0
    beam_deg = None if np.isnan(level_db).any() else beam_centre_deg(pattern)
    if beam_deg is None or to_db(pattern.azimuth_gain(beam_deg)) < peak_db - 10.0:
        peaks_deg = CIRCLE_DEG[level_db >= peak_db - 1e-6]
        beam_deg = peaks_deg[np.argmin(np.abs(peaks_deg - 1e-3))]
    axis_deg = 90.0 * round(beam_deg / 90.0)
    return float(wrap_deg(axis_deg if abs(beam_deg - axis_deg) <= _MOST_SQUINT_DEG else beam_deg))
