"""A cut evaluated finely enough to find its peak, its -3 dB points and its lobes."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.antenna.gain_function import principal_angles
from patterncraft.units import FloatArray, to_db, wrap_deg

Gain = Callable[[ArrayLike], FloatArray]

HALF_POWER_DB = 3.0
FLAT_DB = 0.01
SECTOR_EDGE_DEG = 60.0
NO_FIELD_BELOW_DB = 150.0
"""A level this far below the peak is a fill value or rounding error, not a field."""

_GRID_DEG = np.arange(-1800, 1800) / 10
_TIE_DB = 1e-9
_LOBE_RISE_DB = 1.0
_STRAY_FIELD = 10 ** (-50 / 20)  # of the peak: what a good range's reflections add to any level
_REAR_BEAM_DB = 1.0
_ZOOM_PASSES, _ZOOM_POINTS = 3, 129  # narrows 0.1 degree to under 1e-7


class SideLobes(NamedTuple):
    """An elevation cut on one side of its beam, from the first null on, in dB from the peak."""

    null_db: float
    offset_deg: FloatArray
    """How far each level is from the middle of the beam's top."""
    level_db: FloatArray

    @property
    def first_db(self) -> float:
        """The top of the first lobe, which ends where the level has fallen 1 dB again."""
        top_db = np.maximum.accumulate(self.level_db)
        has_ended = (top_db - self.level_db >= _LOBE_RISE_DB) & _is_past_null(self.level_db)
        return float(top_db[has_ended.argmax() if has_ended.any() else -1])

    def highest_db(self, within_deg: float) -> float:
        """Return the highest level this near the beam, or NaN if the main lobe reaches so far."""
        if not self.offset_deg[0] < within_deg:
            return np.nan
        edge_db = np.interp(within_deg, self.offset_deg, self.level_db)
        return float(self.level_db[self.offset_deg <= within_deg].max(initial=edge_db))


def _is_past_null(outward_db: FloatArray) -> NDArray[np.bool_]:
    """Whether each level, in dB from the peak, comes after the first real rise from a minimum."""
    least_db = np.fmin.accumulate(outward_db)
    field_rise = 10 ** (outward_db / 20) - 10 ** (least_db / 20)
    return np.cumsum((outward_db - least_db >= _LOBE_RISE_DB) & (field_rise >= _STRAY_FIELD)) > 0


class CutAnalysis:
    """Levels around a circle, every 0.1 degree and at every sample. NaN is missing data.

    With ``prefer_front``, the peak is that within ±90 degrees unless the rear is clearly stronger.
    """

    def __init__(self, gain: Gain, samples_deg: FloatArray, *, prefer_front: bool = False) -> None:
        self._gain = gain
        self.angle_deg = np.union1d(_GRID_DEG, wrap_deg(samples_deg).round(9))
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
        self._circle_db = self.level_db[order] - self.peak_db
        self._circle_deg = self.angle_deg[order]
        self._circle_deg[self.angle_deg.size - start :] += 360.0

    def at(self, angle_deg: ArrayLike) -> FloatArray:
        """Return the level in dB at any angles."""
        return to_db(self._gain(angle_deg))

    @cached_property
    def range_db(self) -> float:
        """The difference between the highest and the lowest level."""
        return self.highest_db - float(np.fmin.reduce(self.level_db))

    @cached_property
    def top_deg(self) -> float:
        """The middle of the beam's top, which is flat where levels are rounded."""
        lower = np.flatnonzero(~(np.abs(self._circle_db) <= _TIE_DB))
        if not lower.size:
            return 0.0
        ends_deg = self._circle_deg[lower[0] - 1] + self._circle_deg[lower[-1] + 1] - 360.0
        return float(wrap_deg(ends_deg / 2))

    @cached_property
    def _beam(self) -> tuple[int, int] | None:
        """The first places on the circle, from either end, at or below -3 dB."""
        outside = np.flatnonzero(~(self._circle_db > _TIE_DB - HALF_POWER_DB))
        if not outside.size or np.isnan(self._circle_db[outside[[0, -1]]]).any():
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
        near_deg, far_deg = self._circle_deg[[inside, outside]]
        for _ in range(_ZOOM_PASSES):
            angle_deg = np.linspace(near_deg, far_deg, _ZOOM_POINTS)
            is_out = self.at(angle_deg) <= self.peak_db - HALF_POWER_DB + _TIE_DB
            is_out[0], is_out[-1] = False, True
            near_deg, far_deg = angle_deg[is_out.argmax() - 1], angle_deg[is_out.argmax()]
        return float(near_deg + far_deg) / 2

    @property
    def beamwidth_deg(self) -> float | None:
        return None if self.edges_deg is None else self.edges_deg[1] - self.edges_deg[0]

    @property
    def tilt_deg(self) -> float | None:
        """How far below the horizon an elevation cut peaks, or None if it is flat."""
        return -float(principal_angles(0.0, self.top_deg)[1]) if self.range_db > FLAT_DB else None

    @property
    def back_deg(self) -> float:
        """The direction opposite the middle of the -3 dB points, or the peak if there are none."""
        return (self.peak_deg if self.edges_deg is None else sum(self.edges_deg) / 2) + 180.0

    def below_peak_db(self, angle_deg: ArrayLike) -> float | None:
        """Return how far the strongest of these directions is below the peak, if it has a field."""
        drop_db = self.peak_db - float(self.at(angle_deg).max())
        return drop_db if drop_db < NO_FIELD_BELOW_DB else None

    @property
    def ripple_db(self) -> float:
        """The deepest dip between two humps of the beam. An omni's is its whole variation."""
        if self._beam is None:
            return np.nan if np.isnan(self.level_db).any() else self.range_db
        first, last = self._beam
        beam_db = np.r_[self._circle_db[last + 1 :], self._circle_db[:first]]
        envelopes_db = np.maximum.accumulate(beam_db), np.maximum.accumulate(beam_db[::-1])[::-1]
        return float((np.minimum(*envelopes_db) - beam_db).max())

    def side_lobe_db(self, within_deg: float = 180.0) -> float:
        """Return the highest lobe this near the peak, relative to it, or NaN if there is none.

        The main lobe ends on each side where the level has risen from a minimum by 1 dB, and by
        more than a stray signal 50 dB below the peak could raise it.
        """
        if self._beam is None:
            return np.nan
        outside = slice(self._beam[0], self._beam[1] + 1)
        level_db = self._circle_db[outside]
        is_lobe = _is_past_null(level_db) & _is_past_null(level_db[::-1])[::-1]
        is_lobe &= np.abs(wrap_deg(self._circle_deg[outside] - self.peak_deg)) <= within_deg
        lobe_db = np.fmax.reduce(level_db, where=is_lobe, initial=-np.inf)
        return float(lobe_db) if lobe_db > -NO_FIELD_BELOW_DB else np.nan

    def side_lobes(self, *, upward: bool) -> SideLobes | None:
        """Return the lobes of an elevation cut between its beam and the zenith, or the nadir.

        It is None if the level never rises again on the way there, or meets a hole before it does.
        """
        is_ahead = abs(self.peak_deg) <= 90.0
        step = 1 if upward == is_ahead else -1
        angle_deg, level_db = self._circle_deg[::step], self._circle_db[::step]
        beam_deg = -(self.tilt_deg or 0.0) if upward else self.tilt_deg or 0.0
        offset_deg = wrap_deg(step * (angle_deg[0] - self.top_deg)) + np.abs(
            angle_deg - angle_deg[0]
        )
        is_near = (offset_deg <= 90.0 - beam_deg) & (np.cumsum(np.isnan(level_db)) == 0)
        angle_deg, offset_deg, level_db = angle_deg[is_near], offset_deg[is_near], level_db[is_near]
        # Ripple on the top of the beam is no null.
        is_past = _is_past_null(np.where(np.cumsum(level_db <= -HALF_POWER_DB) > 0, level_db, 0.0))
        if not is_past.any():
            return None
        null = int(level_db[: is_past.argmax()].argmin())
        null_db = self._least_db(angle_deg[null - 1], angle_deg[null + 1]) - self.peak_db
        return SideLobes(min(null_db, level_db[null]), offset_deg[null:], level_db[null:])

    def _least_db(self, start_deg: float, stop_deg: float) -> float:
        for _ in range(_ZOOM_PASSES):
            angle_deg, step_deg = np.linspace(start_deg, stop_deg, _ZOOM_POINTS, retstep=True)
            level_db = self.at(angle_deg)
            start_deg, stop_deg = angle_deg[level_db.argmin()] + np.array([-step_deg, step_deg])
        return float(level_db.min())

    @property
    def missing_deg(self) -> float:
        """How much of the circle has no data."""
        steps_deg = np.diff(self._circle_deg)
        return float(steps_deg[np.isnan(self._circle_db[1:] + self._circle_db[:-1])].sum())
