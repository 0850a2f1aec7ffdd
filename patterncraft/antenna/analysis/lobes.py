"""A cut evaluated finely enough to find its peak, its -3 dB points and its lobes."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.units import FloatArray, to_db, wrap_deg

HALF_POWER_DB = 3.0
NO_FIELD_BELOW_DB = 150.0
"""A level this far below the peak is a fill value or rounding error, not a field."""

_GRID_DEG = np.arange(-1800, 1800) / 10
_TIE_DB = 1e-9
_LOBE_RISE_DB = 1.0
_REAR_BEAM_DB = 1.0


class Trace:
    """Levels around a circle, every 0.1 degree and at every knot. NaN is a hole.

    With ``prefer_front``, the peak is that within ±90 degrees unless the rear is clearly stronger.
    """

    def __init__(
        self,
        gain: Callable[[ArrayLike], FloatArray],
        knots_deg: FloatArray,
        *,
        prefer_front: bool = False,
    ) -> None:
        self._gain = gain
        self.angle_deg = np.union1d(_GRID_DEG, wrap_deg(knots_deg).round(9))
        self.level_db = self.at(self.angle_deg)
        self.highest_db = float(np.fmax.reduce(self.level_db))
        candidates_db = np.nan_to_num(self.level_db, nan=-np.inf)
        front_db = np.where(np.abs(self.angle_deg) <= 90.0, candidates_db, -np.inf)
        if prefer_front and front_db.max() >= self.highest_db - _REAR_BEAM_DB:
            candidates_db = front_db
        self.peak_db = float(candidates_db.max())
        tied = np.flatnonzero(candidates_db >= self.peak_db - _TIE_DB)
        start = tied[np.abs(self.angle_deg[tied]).argmin()]
        self.peak_deg = float(self.angle_deg[start])
        """The direction of the peak, and of equal peaks the nearest to 0."""
        # The circle opened at the peak: counter-clockwise from it, and back to it.
        order = np.r_[start : self.angle_deg.size, : start + 1]
        self._ring_db = self.level_db[order] - self.peak_db
        self._ring_deg = self.angle_deg[order]
        self._ring_deg[self.angle_deg.size - start :] += 360.0

    def at(self, angle_deg: ArrayLike) -> FloatArray:
        """Return the level in dB at any angles."""
        return to_db(self._gain(angle_deg))

    @cached_property
    def depth_db(self) -> float:
        """The difference between the highest and the lowest level."""
        return self.highest_db - float(np.fmin.reduce(self.level_db))

    @cached_property
    def top_deg(self) -> float:
        """The middle of the beam's top, which is flat where levels are rounded."""
        lower = np.flatnonzero(~(np.abs(self._ring_db) <= _TIE_DB))
        if not lower.size:
            return 0.0
        ends_deg = self._ring_deg[lower[0] - 1] + self._ring_deg[lower[-1] + 1] - 360.0
        return float(wrap_deg(ends_deg / 2))

    @cached_property
    def _beam(self) -> tuple[int, int] | None:
        """The first places on the ring, from either end, at or below -3 dB."""
        outside = np.flatnonzero(~(self._ring_db > _TIE_DB - HALF_POWER_DB))
        if not outside.size or np.isnan(self._ring_db[outside[[0, -1]]]).any():
            return None
        return int(outside[0]), int(outside[-1])

    @cached_property
    def edges_deg(self) -> tuple[float, float] | None:
        """The -3 dB points nearest the peak, in ascending order and not wrapped."""
        if self._beam is None:
            return None
        first, last = self._beam
        return self._crossing(last + 1, last) - 360.0, self._crossing(first - 1, first)

    def _crossing(self, inside: int, outside: int) -> float:
        near_deg, far_deg = self._ring_deg[[inside, outside]]
        for _ in range(3):
            angle_deg = np.linspace(near_deg, far_deg, 129)
            is_out = self.at(angle_deg) <= self.peak_db - HALF_POWER_DB + _TIE_DB
            is_out[0], is_out[-1] = False, True
            near_deg, far_deg = angle_deg[is_out.argmax() - 1], angle_deg[is_out.argmax()]
        return float(near_deg + far_deg) / 2

    @property
    def beamwidth_deg(self) -> float | None:
        return None if self.edges_deg is None else self.edges_deg[1] - self.edges_deg[0]

    @property
    def ripple_db(self) -> float:
        """The deepest dip between two humps of the beam. An omni's is its whole variation."""
        if self._beam is None:
            return np.nan if np.isnan(self.level_db).any() else self.depth_db
        first, last = self._beam
        beam_db = np.r_[self._ring_db[last + 1 :], self._ring_db[:first]]
        rims_db = np.maximum.accumulate(beam_db), np.maximum.accumulate(beam_db[::-1])[::-1]
        return float((np.minimum(*rims_db) - beam_db).max())

    def side_lobe_db(self, within_deg: float = 180.0) -> float:
        """Return the highest lobe this near the peak, relative to it, or NaN if there is none.

        The main lobe ends on each side where the level has risen 1 dB from a minimum.
        """
        if self._beam is None:
            return np.nan
        outside = slice(self._beam[0], self._beam[1] + 1)
        level_db = self._ring_db[outside]

        def past_main_lobe(walk_db: FloatArray) -> NDArray[np.bool_]:
            return np.cumsum(walk_db - np.fmin.accumulate(walk_db) >= _LOBE_RISE_DB) > 0

        is_lobe = past_main_lobe(level_db) & past_main_lobe(level_db[::-1])[::-1]
        is_lobe &= np.abs(wrap_deg(self._ring_deg[outside] - self.peak_deg)) <= within_deg
        lobe_db = np.fmax.reduce(level_db, where=is_lobe, initial=-np.inf)
        return float(lobe_db) if lobe_db > -NO_FIELD_BELOW_DB else np.nan

    @property
    def missing_deg(self) -> float:
        """How much of the circle has no data."""
        steps_deg = np.diff(self._ring_deg)
        return float(steps_deg[np.isnan(self._ring_db[1:] + self._ring_db[:-1])].sum())


def azimuth_trace(pattern: RadiationPattern) -> Trace:
    return Trace(pattern.azimuth_gain, pattern._knots.azimuth_deg)


def elevation_trace(pattern: RadiationPattern) -> Trace | None:
    if not pattern.has_elevation:
        return None
    return Trace(pattern.elevation_gain, pattern._knots.elevation_deg, prefer_front=True)


def sphere_peak_db(pattern: RadiationPattern) -> float:
    """Return the highest level found on a 1 degree grid and then around its best point."""
    azimuth_deg, elevation_deg = np.arange(-180.0, 180.0), np.arange(-90.0, 91.0)
    for step_deg in (0.1, 0.01, 0.0):
        gain = np.nan_to_num(pattern.gain(azimuth_deg, elevation_deg[:, None]))
        row, column = np.unravel_index(gain.argmax(), gain.shape)
        azimuth_deg = azimuth_deg[column] + step_deg * np.arange(-10, 11)
        elevation_deg = elevation_deg[row] + step_deg * np.arange(-10, 11)
    return float(to_db(gain.max()))


def peak_db(pattern: RadiationPattern) -> float:
    """Return the highest level of the cuts and, if there is one, of the sphere."""
    levels_db = [azimuth_trace(pattern).highest_db]
    if elevation := elevation_trace(pattern):
        levels_db += [elevation.highest_db, sphere_peak_db(pattern)]
    return float(np.fmax.reduce(levels_db))
