"""Patterns given by samples over the sphere."""

import copy
from collections.abc import Callable
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.antenna.pattern import ComplexArray, PatternInfo, RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.units import NO_FIELD_DB, FloatArray, from_db, to_db, wrap_deg

SAME_ANGLE_DEG = 2e-3
"""Angles closer than this are one angle, printed with different rounding."""

_TILTED_DB = 0.1
_STEEPEST_TILT_DEG = 45.0
_BRIDGED_STEPS, _ALWAYS_BRIDGED_DEG, _NEVER_BRIDGED_DEG = 3.0, 20.0, 45.0
_WIDEST_POLAR_CAP_DEG = 15.0


class SpherePattern(RadiationPattern):
    """Gain on a grid of azimuths and elevations, interpolated linearly in dB.

    The angles may be uneven and in any order, and repeated ones average in power. The gain is NaN
    beyond the grid, and across a gap much wider than its other steps. The levels count as
    relative; add ``.with_info(level="gain")`` if they are in dBi.

    Parameters
    ----------
    azimuth_deg : array_like, shape (n,)
        Degrees from boresight, counter-clockwise seen from above.
    elevation_deg : array_like, shape (m,)
        Degrees up from the horizon, from -90 to 90.
    gain_db : array_like, shape (m, n)
        Levels in dB, with NaN where there is no sample.
    axes : array_like, shape (3, 3), optional
        For a grid made in another frame, which is then kept as it is and never resampled. The
        rows are the antenna's boresight, left and up, as unit vectors in the grid's frame, where
        azimuth runs from +x to +y and elevation rises towards +z.
    cut_elevation_deg : float, optional
        The elevation of the azimuth cut in degrees. By default the cut follows a tilted beam.
    name : str, optional
        What tables and figures call the pattern.

    Examples
    --------
    >>> import numpy as np
    >>> import patterncraft as pc
    >>> azimuth, elevation = np.arange(-180, 180, 10), np.arange(-90, 91, 10)
    >>> level_db = -(abs(azimuth) + abs(elevation[:, None])) / 5
    >>> pc.SpherePattern(azimuth, elevation, level_db).gain(25, -25).round(3).item()
    0.1
    """

    has_elevation = True
    _sampled_field: Callable[[FloatArray], ComplexArray] | None = None

    def __init__(
        self,
        azimuth_deg: ArrayLike,
        elevation_deg: ArrayLike,
        gain_db: ArrayLike,
        *,
        axes: ArrayLike | None = None,
        cut_elevation_deg: float | None = None,
        name: str | None = None,
    ) -> None:
        azimuths, elevations, levels = _checked_grid(azimuth_deg, elevation_deg, gain_db)
        elevations, levels = _merge_repeats(elevations, levels)
        azimuths, levels = _merge_repeats(wrap_longitude_deg(azimuths), levels.T)
        if min(azimuths.size, elevations.size) < 2:
            raise PatterncraftError(
                "A sphere needs at least 2 azimuths and 2 elevations. For one cut, use "
                "SampledPattern."
            )
        azimuths, levels = _mark_holes(
            np.r_[azimuths, azimuths[0] + 360], np.r_[levels, levels[:1]]
        )
        elevations, levels = _close_poles(*_mark_holes(elevations, levels.T))
        self._azimuth_deg, self._elevation_deg = azimuths, elevations
        self._level_db = np.ascontiguousarray(levels)
        self._axes = None if axes is None else _checked_axes(axes)
        if cut_elevation_deg is not None:
            self.cut_elevation_deg = cut_elevation_deg
        self.info = PatternInfo(name=name)

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        azimuth, elevation = np.asarray(azimuth_deg, float), np.asarray(elevation_deg, float)
        if self._axes is not None:
            azimuth, elevation = angles_deg(unit_vectors(azimuth, elevation) @ self._axes)
        elif (np.abs(elevation) > 90.0).any():
            azimuth, elevation = angles_deg(unit_vectors(azimuth, elevation))
        first_deg = self._azimuth_deg[0] - SAME_ANGLE_DEG / 2
        azimuth = azimuth - 360.0 * np.floor((azimuth - first_deg) / 360.0)
        left, right, across = _bracket(self._azimuth_deg, azimuth)
        below, above, upward = _bracket(self._elevation_deg, elevation)

        def along(row: NDArray[np.intp]) -> FloatArray:
            start = row * self._azimuth_deg.size
            left_db = self._level_db.take(start + left)
            return left_db + across * (self._level_db.take(start + right) - left_db)

        below_db = along(below)
        return from_db(below_db + upward * (along(above) - below_db))

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self.gain(azimuth_deg, self.cut_elevation_deg)

    def _with_field(self, field: Callable[[FloatArray], ComplexArray]) -> Self:
        """Return a copy that takes its phase and polarisation from a function of direction."""
        twin = copy.copy(self)
        twin._sampled_field = field
        return twin

    def _field(self, directions: FloatArray) -> ComplexArray | None:
        if self._sampled_field is None:
            return None
        field = self._sampled_field(directions)
        size = np.maximum(np.linalg.norm(field, axis=-1), np.finfo(float).tiny)
        return field / size[..., None] * np.sqrt(self.gain(*angles_deg(directions)))[..., None]

    @cached_property
    def cut_elevation_deg(self) -> float:
        """The elevation of the azimuth cut: that of the peak for a tilted beam, otherwise 0."""
        peak_db = np.nanmax(self._level_db)
        rows, columns = np.nonzero(self._level_db >= peak_db - 1e-9)
        peaks = unit_vectors(self._azimuth_deg[columns], self._elevation_deg[rows])
        _, elevations_deg = angles_deg(peaks if self._axes is None else peaks @ self._axes.T)
        # Of equal peaks, the middle one: rounded levels give a beam a flat top.
        peak_deg = float(np.sort(elevations_deg)[elevations_deg.size // 2])
        horizon_db = to_db(self.gain(np.arange(-180.0, 180.0, 0.25)))
        if abs(peak_deg) > _STEEPEST_TILT_DEG or (horizon_db > peak_db - _TILTED_DB).any():
            return 0.0
        return round(peak_deg, 6)


def unit_vectors(azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> FloatArray:
    """Return directions as (x, y, z) along a last axis."""
    azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
    level = np.cos(elevation)
    parts = level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def angles_deg(vectors: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the azimuth and elevation of (x, y, z) vectors."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.sqrt(x * x + y * y)))


def wrap_longitude_deg(angle_deg: FloatArray) -> FloatArray:
    """Wrap angles so that 180, -180 and their rounding errors all land together."""
    wrapped_deg = wrap_deg(angle_deg)
    return np.where(wrapped_deg > 180.0 - SAME_ANGLE_DEG, -180.0, wrapped_deg)


def distinct_angles(angle_deg: FloatArray) -> tuple[FloatArray, NDArray[np.intp]]:
    """Return the different angles in ascending order, and which of them each given angle is."""
    # A grid's angle either repeats one sweep or stays the same for one; neither is worth sorting.
    flat_deg = angle_deg.ravel()
    period = int(np.argmax(flat_deg[1:] == flat_deg[0])) + 1 if flat_deg.size > 1 else 1
    is_periodic = not flat_deg.size % period and (flat_deg[period:] == flat_deg[:-period]).all()
    sweep_deg = flat_deg[:period] if is_periodic else flat_deg
    starts = np.flatnonzero(np.r_[True, sweep_deg[1:] != sweep_deg[:-1]])
    ordered = np.unique(sweep_deg[starts])
    distinct = ordered[np.r_[True, np.diff(ordered) > SAME_ANGLE_DEG]]
    which = np.searchsorted(distinct, sweep_deg[starts], side="right") - 1
    which = np.repeat(which, np.diff(starts, append=sweep_deg.size))
    return distinct, np.tile(which, flat_deg.size // which.size).reshape(angle_deg.shape)


def widest_step_deg(angle_deg: FloatArray) -> float:
    """Return the widest gap between these ascending angles that may be interpolated across."""
    widest_deg = _BRIDGED_STEPS * np.quantile(np.diff(angle_deg), 0.5, method="lower")
    return float(np.clip(widest_deg, _ALWAYS_BRIDGED_DEG, _NEVER_BRIDGED_DEG)) + SAME_ANGLE_DEG


def _checked_grid(*parts: ArrayLike) -> tuple[FloatArray, FloatArray, FloatArray]:
    try:
        azimuths, elevations, levels = (np.asarray(part, float) for part in parts)
    except (TypeError, ValueError) as error:
        raise PatterncraftError(f"A sphere's angles and levels must be numbers: {error}") from None
    if levels.ndim != 2 or levels.shape != (*elevations.shape, *azimuths.shape):
        raise PatterncraftError(
            "A sphere needs a row of levels for each elevation and a column for each azimuth, "
            f"which is {elevations.size} by {azimuths.size}, but their shape is {levels.shape}."
        )
    if not np.isfinite(azimuths).all() or not (np.abs(elevations) <= 90 + SAME_ANGLE_DEG).all():
        raise PatterncraftError("A sphere's azimuths must be finite and its elevations within ±90.")
    if np.isnan(levels).all() or (levels >= -NO_FIELD_DB).any():
        raise PatterncraftError(f"A sphere needs levels, all below {-NO_FIELD_DB:g} dB.")
    return azimuths, elevations, np.maximum(levels, NO_FIELD_DB)


def _checked_axes(axes: ArrayLike) -> FloatArray | None:
    """Return the rotation, or None if it turns nothing."""
    axes = np.array(axes, float)
    if axes.shape != (3, 3) or not np.allclose(axes @ axes.T, np.eye(3)) or np.linalg.det(axes) < 0:
        raise PatterncraftError(
            "A sphere's axes must be three unit vectors at right angles: boresight, left and up."
        )
    return None if np.allclose(axes, np.eye(3), rtol=0.0, atol=1e-12) else axes


def _power_mean_db(level_db: FloatArray) -> FloatArray:
    """Average over the first axis, passing over NaN."""
    known = (~np.isnan(level_db)).sum(axis=0)
    return to_db(np.nansum(from_db(level_db), axis=0) / np.where(known, known, np.nan))


def _merge_repeats(angle_deg: FloatArray, level_db: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Sort rows by their angle, and average those that share one."""
    angles, which = distinct_angles(angle_deg)
    merged_db = np.empty((angles.size, level_db.shape[1]))
    merged_db[which] = level_db
    for row in np.flatnonzero(np.bincount(which) > 1):
        merged_db[row] = _power_mean_db(level_db[which == row])
    return angles, merged_db


def _mark_holes(angle_deg: FloatArray, level_db: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Put a row of NaN into each gap that is too wide to interpolate across."""
    holes = np.flatnonzero(np.diff(angle_deg) > widest_step_deg(angle_deg)) + 1
    if not holes.size:
        return angle_deg, level_db
    middles_deg = (angle_deg[holes - 1] + angle_deg[holes]) / 2
    return np.insert(angle_deg, holes, middles_deg), np.insert(level_db, holes, np.nan, axis=0)


def _close_poles(elevation_deg: FloatArray, level_db: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Give each pole a level at every azimuth, if the grid reaches it or rings it a step away."""
    for end, inner, pole_deg in ((0, 1, -90.0), (-1, -2, 90.0)):
        cap_deg = abs(pole_deg - elevation_deg[end])
        step_deg = min(abs(elevation_deg[end] - elevation_deg[inner]), _WIDEST_POLAR_CAP_DEG)
        missing = np.isnan(level_db[end])
        if cap_deg <= SAME_ANGLE_DEG:
            level_db[end, missing] = _power_mean_db(level_db[end])
        elif cap_deg <= step_deg + SAME_ANGLE_DEG and not missing.any():
            at = 0 if end == 0 else elevation_deg.size
            elevation_deg = np.insert(elevation_deg, at, pole_deg)
            level_db = np.insert(level_db, at, _power_mean_db(level_db[end, :-1]), axis=0)
    return elevation_deg, level_db


def _bracket(
    grid_deg: FloatArray, angle_deg: FloatArray
) -> tuple[NDArray[np.intp], NDArray[np.intp], FloatArray]:
    """Return the grid lines on either side of each angle, and how far it is between them.

    An angle on a line has that line on both sides, so a hole next to it does not reach it. Beyond
    the grid the fraction is NaN.
    """
    last = grid_deg.size - 1
    padded_deg = np.r_[grid_deg[0] - SAME_ANGLE_DEG, grid_deg, grid_deg[-1] + SAME_ANGLE_DEG]
    place = np.interp(angle_deg, padded_deg, np.r_[0, 0 : last + 1, last], np.nan, np.nan)
    place = np.round(place, 7)
    before = np.fmax(place, 0.0).astype(np.intp)
    fraction = place - before
    return before, before + (fraction > 0), fraction
