"""New patterns from old: turned, scaled, tilted, filled in. Each carries its `info` on."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.analysis.metrics import peak_db
from patterncraft.antenna.gain_function import principal_angles
from patterncraft.antenna.models import parabolic_loss_db, require_beamwidth
from patterncraft.antenna.pattern import ComplexArray, FrozenPattern, RadiationPattern, SampleAngles
from patterncraft.errors import require_number
from patterncraft.units import FloatArray, from_db, wrap_deg

ELEVATION_METRICS = ("tilt_deg", "elevation_beamwidth_deg")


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
    downtilt_deg = require_number("downtilt_deg", downtilt_deg, at_least=-90.0, at_most=90.0)
    total_deg = (pattern.info.downtilt_deg or 0.0) + downtilt_deg
    if not downtilt_deg:
        return pattern._replace_info(downtilt_deg=total_deg)

    def tilt(part: RadiationPattern) -> RadiationPattern:
        if not isinstance(part, _Tilted):
            return _Tilted(part, downtilt_deg)
        both_deg = part.downtilt_deg + downtilt_deg  # one rotation costs half as much as two
        return _Tilted(part.base, both_deg) if both_deg else part.base

    return transform(pattern, tilt, outdates=ELEVATION_METRICS, downtilt_deg=total_deg)


def with_elevation_beam(pattern: RadiationPattern, beamwidth_deg: float) -> RadiationPattern:
    """Multiply the azimuth cut by a parabolic elevation beam, in place of any it had.

    The cut keeps its gain, except that an ideal reference is raised so that it stays lossless.
    """
    beamwidth_deg = require_beamwidth("elevation_beamwidth_deg", beamwidth_deg)
    info = pattern.info
    beam = transform(
        pattern,
        lambda part: ElevationBeam(part, beamwidth_deg),
        outdates=ELEVATION_METRICS,
        downtilt_deg=None,
    )
    if info.is_reference and info.level == "directivity":
        beam = scaled(beam, 1.0 / sphere_mean_gain(beam))
    return beam if info.downtilt_deg is None else tilted(beam, info.downtilt_deg)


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


def transform_chain(pattern: RadiationPattern) -> Iterator[RadiationPattern]:
    """Yield a pattern, then each one that it was made from."""
    yield pattern
    if isinstance(pattern, _Transformed):
        yield from transform_chain(pattern.base)


@dataclass(eq=False, repr=False)
class _Transformed(FrozenPattern):
    """Another pattern, changed. By default only the level changes, by `_level`."""

    base: RadiationPattern

    def __post_init__(self) -> None:
        self.has_elevation = self.base.has_elevation or isinstance(self, ElevationBeam)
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
class _Scaled(_Transformed):
    factor: float

    def _level(self, gain: FloatArray) -> FloatArray:
        return gain * self.factor

    def _field(self, directions: FloatArray) -> ComplexArray | None:
        field = self.base._field(directions)
        return None if field is None else field * np.sqrt(self.factor)


@dataclass(eq=False, repr=False)
class _Filled(_Transformed):
    fill_gain: float

    def _level(self, gain: FloatArray) -> FloatArray:
        return np.where(np.isnan(gain), self.fill_gain, gain)


@dataclass(eq=False, repr=False)
class _Turned(_Transformed):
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
class _Tilted(_Transformed):
    downtilt_deg: float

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


@dataclass(eq=False, repr=False)
class ElevationBeam(_Transformed):
    """An azimuth cut under an assumed parabolic elevation beam."""

    beamwidth_deg: float

    elevation_gain = RadiationPattern.elevation_gain

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        azimuth, elevation = principal_angles(azimuth_deg, elevation_deg)
        loss_db = parabolic_loss_db(elevation, self.beamwidth_deg)
        return self.base.azimuth_gain(azimuth) * from_db(-loss_db)
