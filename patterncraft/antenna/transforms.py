"""New patterns from old: turned, scaled, tilted, filled in. Each carries its `info` on."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.analysis.metrics import peak_db
from patterncraft.antenna.array_factor import require_tilt
from patterncraft.antenna.pattern import ComplexArray, FrozenPattern, RadiationPattern, SampleAngles
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.errors import require_number
from patterncraft.units import FloatArray, from_db, wrap_deg

ELEVATION_METRICS = ("tilt_deg", "elevation_beamwidth_deg")
_NOTABLE_DB = 0.5


def turned(pattern: RadiationPattern, angle_deg: float) -> RadiationPattern:
    """Turn a pattern counter-clockwise, seen from above."""
    angle_deg = require_number("angle_deg", angle_deg)
    turn_deg = float(wrap_deg(pattern.info.turn_deg + angle_deg))
    return transform(pattern, lambda part: _Turned(part, angle_deg), turn_deg=turn_deg)


def scaled(pattern: RadiationPattern, factor: float) -> RadiationPattern:
    """Multiply a pattern's linear gain."""
    factor = require_number("factor", factor, above=0.0)
    return transform(pattern, lambda part: _Scaled(part, factor), outdates=["peak_gain_dbi"])


def tilted(pattern: RadiationPattern, downtilt_deg: float) -> RadiationPattern:
    """Rotate a pattern about its left-right axis: down in front, up behind.

    Its azimuth cut turns with it, so `azimuth_gain` stays as it is.
    """
    downtilt_deg = require_tilt("downtilt_deg", downtilt_deg)
    total_deg = (pattern.info.downtilt_deg or 0.0) + downtilt_deg
    if not downtilt_deg:
        return pattern._replace_info(downtilt_deg=total_deg)

    def tilt(part: RadiationPattern) -> RadiationPattern:
        if not isinstance(part, _Tilted):
            return _Tilted(part, downtilt_deg)
        both_deg = part.downtilt_deg + downtilt_deg  # one rotation costs half as much as two
        return _Tilted(part.base, both_deg) if both_deg else part.base

    return transform(pattern, tilt, outdates=ELEVATION_METRICS, downtilt_deg=total_deg)


def with_peak_gain(pattern: RadiationPattern, peak_gain_dbi: float) -> RadiationPattern:
    """Scale a pattern so that its peak has this gain."""
    peak_gain_dbi = require_number("peak_gain_dbi", peak_gain_dbi, at_least=-100.0, at_most=100.0)
    level = "realized_gain" if pattern.info.level == "realized_gain" else "gain"
    return scaled(pattern, 10 ** ((peak_gain_dbi - peak_db(pattern)) / 10)).with_info(level=level)


def filled(pattern: RadiationPattern, fill_db: float) -> RadiationPattern:
    """Give the directions without data a level this far below the peak, whatever its sign.

    Nothing is known of the polarisation there, so the co- and cross-polar parts keep their holes.
    """
    fill_db = require_number("fill_db", fill_db)
    return _Filled(pattern, float(from_db(peak_db(pattern) - abs(fill_db))))


def with_cut_through_beam(pattern: RadiationPattern) -> RadiationPattern:
    """Raise an azimuth cut that was taken on the horizon to the level of the tilted beam.

    Files give either cut, and the 2-D model must see the same antenna in both. The sphere is not
    changed. Any other pattern comes back as it is.
    """
    rebuild = pattern.rebuild if isinstance(pattern, SampledPattern) else None
    if rebuild is None or rebuild.cut_below_beam_db <= _NOTABLE_DB:
        return pattern
    factor = float(from_db(rebuild.cut_below_beam_db))
    return with_assumption(
        transform(pattern, lambda part: _RaisedCut(part, factor)),
        "The azimuth cut was taken on the horizon, off the tilted beam. It is raised by "
        f"{rebuild.cut_below_beam_db:.1f} dB to stand for the cut through the beam.",
    )


def with_assumption(pattern: RadiationPattern, sentence: str) -> RadiationPattern:
    """Record one more assumption."""
    return pattern.with_info(assumptions=(*pattern.info.assumptions, sentence))


def transform(
    pattern: RadiationPattern,
    change: Callable[[RadiationPattern], RadiationPattern],
    *,
    outdates: Collection[str] = (),
    **facts: Any,
) -> RadiationPattern:
    """Apply one change to a pattern and to its co- and cross-polar parts, and carry its info on.

    ``outdates`` names the header's figures that no longer hold, and ``facts`` replace info fields.
    """
    info = pattern.info
    carried = vars(info) | {
        "name": pattern.name,
        "spec": None,
        "claims": {name: value for name, value in info.claims.items() if name not in outdates},
        "co_polar": info.co_polar and change(info.co_polar),
        "cross_polar": info.cross_polar and change(info.cross_polar),
    }
    return change(pattern)._replace_info(**carried | facts)


def is_reshaped(pattern: RadiationPattern) -> bool:
    """Whether a transform has changed the pattern in a way that its two cuts do not capture."""
    return any(isinstance(p, Transformed) and p.changes_elevation for p in transform_chain(pattern))


def transform_chain(pattern: RadiationPattern) -> Iterator[RadiationPattern]:
    """Yield a pattern, then each one that it was made from."""
    yield pattern
    if isinstance(pattern, Transformed):
        yield from transform_chain(pattern.base)


@dataclass(eq=False, repr=False)
class Transformed(FrozenPattern):
    """Another pattern, changed. By default only the level changes, by `_level`."""

    base: RadiationPattern

    changes_elevation: ClassVar[bool] = False
    """Whether the sphere can no longer be rebuilt from the two cuts, even if the base's can."""

    def __post_init__(self) -> None:
        self.has_elevation = self.base.has_elevation
        self.info = replace(self.base.info, name=self.base.name)
        self._sample_angles = self._move(*self.base._sample_angles)

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return self._level(self.base.gain(azimuth_deg, elevation_deg))

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self._level(self.base.azimuth_gain(azimuth_deg))

    def elevation_gain(self, elevation_deg: ArrayLike) -> FloatArray:
        return self._level(self.base.elevation_gain(elevation_deg))

    def _level(self, gain: FloatArray) -> FloatArray:
        return gain

    def _move(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> SampleAngles:
        """Return where the base's samples lie after the change."""
        return SampleAngles(azimuth_deg, elevation_deg)

    def __repr__(self) -> str:
        return f"<RadiationPattern {self.name!r}>"


@dataclass(eq=False, repr=False)
class _Scaled(Transformed):
    factor: float

    def _level(self, gain: FloatArray) -> FloatArray:
        return gain * self.factor

    def _field(self, directions: FloatArray) -> ComplexArray | None:
        field = self.base._field(directions)
        return None if field is None else field * np.sqrt(self.factor)


@dataclass(eq=False, repr=False)
class _Filled(Transformed):
    fill_gain: float

    def _level(self, gain: FloatArray) -> FloatArray:
        return np.where(np.isnan(gain), self.fill_gain, gain)


@dataclass(eq=False, repr=False)
class _RaisedCut(Transformed):
    factor: float

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self.base.azimuth_gain(azimuth_deg) * self.factor


@dataclass(eq=False, repr=False)
class _Turned(Transformed):
    angle_deg: float

    def _move(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> SampleAngles:
        return SampleAngles(azimuth_deg + self.angle_deg, elevation_deg)

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return self.base.gain(np.subtract(azimuth_deg, self.angle_deg), elevation_deg)

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self.base.azimuth_gain(np.subtract(azimuth_deg, self.angle_deg))

    def _field(self, directions: FloatArray) -> ComplexArray | None:
        cos, sin = np.cos(np.radians(self.angle_deg)), np.sin(np.radians(self.angle_deg))
        return _rotated_field(self.base, directions, [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


@dataclass(eq=False, repr=False)
class _Tilted(Transformed):
    downtilt_deg: float

    changes_elevation = True
    elevation_gain = RadiationPattern.elevation_gain

    def _move(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> SampleAngles:
        return SampleAngles(azimuth_deg, elevation_deg - self.downtilt_deg)

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        cos, sin = np.cos(np.radians(self.downtilt_deg)), np.sin(np.radians(self.downtilt_deg))
        azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
        # Sines and cosines are taken before the angles broadcast, which on a grid is far quicker.
        ahead, left = np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation)
        up = np.sin(elevation)
        ahead, up = ahead * cos - up * sin, ahead * sin + up * cos
        return self.base.gain(
            np.degrees(np.arctan2(left, ahead)), np.degrees(np.arcsin(np.clip(up, -1.0, 1.0)))
        )

    def _field(self, directions: FloatArray) -> ComplexArray | None:
        cos, sin = np.cos(np.radians(self.downtilt_deg)), np.sin(np.radians(self.downtilt_deg))
        return _rotated_field(self.base, directions, [[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]])


def _rotated_field(
    pattern: RadiationPattern, directions: FloatArray, rotation: ArrayLike
) -> ComplexArray | None:
    """Return a rotated pattern's field. The rotation's columns are where its own axes now point."""
    field = pattern._field(directions @ np.asarray(rotation))
    return None if field is None else field @ np.transpose(rotation)
