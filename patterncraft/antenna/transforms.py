"""New patterns from old: turned, scaled, tilted, filled in. Each carries its `info` on."""

import dataclasses
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.analysis.lobes import peak_db
from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.gain_function import principal_angles
from patterncraft.antenna.models import parabolic_loss_db, require_beamwidth
from patterncraft.antenna.pattern import FrozenPattern, Knots, RadiationPattern
from patterncraft.antenna.sampled.sphere import angles_deg, unit_vectors
from patterncraft.errors import require_number
from patterncraft.units import FloatArray, from_db, wrap_deg


def turned(pattern: RadiationPattern, angle_deg: float) -> RadiationPattern:
    """Turn a pattern counter-clockwise, seen from above."""
    angle_deg = require_number("angle_deg", angle_deg)
    turn_deg = float(wrap_deg(pattern.info.turn_deg + angle_deg))
    return _Turned(pattern, angle_deg)._recording(turn_deg=turn_deg)


def scaled(pattern: RadiationPattern, factor: float) -> RadiationPattern:
    """Multiply a pattern's linear gain."""
    factor = require_number("factor", factor, above=0.0)
    return _without_claims(_Scaled(pattern, factor), "peak_gain_dbi")


def tilted(pattern: RadiationPattern, downtilt_deg: float) -> RadiationPattern:
    """Rotate a pattern about its left-right axis: down in front, up behind.

    Its azimuth cut turns with it, so `azimuth_gain` stays as it is.
    """
    downtilt_deg = require_number("downtilt_deg", downtilt_deg, at_least=-90.0, at_most=90.0)
    total_deg = (pattern.info.downtilt_deg or 0.0) + downtilt_deg
    if downtilt_deg:
        pattern = _Tilted(pattern, downtilt_deg)
        pattern = _without_claims(pattern, "tilt_deg", "elevation_beamwidth_deg")
    return pattern._recording(downtilt_deg=total_deg)


def with_elevation_beam(pattern: RadiationPattern, beamwidth_deg: float) -> RadiationPattern:
    """Multiply the azimuth cut by a parabolic elevation beam, in place of any it had.

    The cut keeps its gain, except that an ideal reference is raised so that it stays lossless.
    """
    beamwidth_deg = require_beamwidth("elevation_beamwidth_deg", beamwidth_deg)
    info = pattern.info
    beam = _without_claims(
        ElevationBeam(pattern, beamwidth_deg), "tilt_deg", "elevation_beamwidth_deg"
    )._recording(downtilt_deg=None)
    if info.is_reference and info.level == "directivity":
        beam = scaled(beam, 1.0 / sphere_mean_gain(beam))
    return beam if info.downtilt_deg is None else tilted(beam, info.downtilt_deg)


def with_peak_gain(pattern: RadiationPattern, peak_gain_dbi: float) -> RadiationPattern:
    """Scale a pattern so that its peak has this gain."""
    peak_gain_dbi = require_number("peak_gain_dbi", peak_gain_dbi, at_least=-100.0, at_most=100.0)
    level = "realized_gain" if pattern.info.level == "realized_gain" else "gain"
    return scaled(pattern, 10 ** ((peak_gain_dbi - peak_db(pattern)) / 10)).with_info(level=level)


def filled(pattern: RadiationPattern, fill_db: float) -> RadiationPattern:
    """Give the directions without data a level this far below the peak, whatever its sign."""
    fill_db = require_number("fill_db", fill_db)
    return _Filled(pattern, float(from_db(peak_db(pattern) - abs(fill_db))))


def layers(pattern: RadiationPattern) -> Iterator[RadiationPattern]:
    """Yield a pattern, then each one that it was made from."""
    yield pattern
    if isinstance(pattern, _Derived):
        yield from layers(pattern.base)


def _without_claims(pattern: RadiationPattern, *stale: str) -> RadiationPattern:
    claims = {name: value for name, value in pattern.info.claims.items() if name not in stale}
    return pattern.with_info(claims=claims)


class _Derived(FrozenPattern):
    """Another pattern, changed by one number."""

    def __init__(self, base: RadiationPattern, amount: float) -> None:
        self.base, self.amount = base, amount
        self.has_elevation = base.has_elevation or isinstance(self, ElevationBeam)
        self.info = dataclasses.replace(base.info, name=base.name)

    @property
    def _knots(self) -> Knots:  # type: ignore[override]
        return self.base._knots

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return self._change(self.base.gain(azimuth_deg, elevation_deg))

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self._change(self.base.azimuth_gain(azimuth_deg))

    def elevation_gain(self, elevation_deg: ArrayLike) -> FloatArray:
        return self._change(self.base.elevation_gain(elevation_deg))

    def _change(self, gain: FloatArray) -> FloatArray:
        return gain

    def __repr__(self) -> str:
        return f"<RadiationPattern {self.name!r}>"


class _Scaled(_Derived):
    def _change(self, gain: FloatArray) -> FloatArray:
        return gain * self.amount


class _Filled(_Derived):
    def _change(self, gain: FloatArray) -> FloatArray:
        return np.where(np.isnan(gain), self.amount, gain)


class _Turned(_Derived):
    @property
    def _knots(self) -> Knots:  # type: ignore[override]
        azimuth_deg, elevation_deg = self.base._knots
        return Knots(azimuth_deg + self.amount, elevation_deg)

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return self.base.gain(np.subtract(azimuth_deg, self.amount), elevation_deg)

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self.base.azimuth_gain(np.subtract(azimuth_deg, self.amount))


class _Tilted(_Derived):
    @property
    def _knots(self) -> Knots:  # type: ignore[override]
        azimuth_deg, elevation_deg = self.base._knots
        return Knots(azimuth_deg, elevation_deg - self.amount)

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        cos, sin = np.cos(np.radians(self.amount)), np.sin(np.radians(self.amount))
        axes = np.array([[cos, 0.0, sin], [0.0, 1.0, 0.0], [-sin, 0.0, cos]])
        return self.base.gain(*angles_deg(unit_vectors(azimuth_deg, elevation_deg) @ axes))

    def elevation_gain(self, elevation_deg: ArrayLike) -> FloatArray:
        return RadiationPattern.elevation_gain(self, elevation_deg)


class ElevationBeam(_Derived):
    """An azimuth cut under an assumed elevation beam, ``amount`` degrees wide."""

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        azimuth, elevation = principal_angles(azimuth_deg, elevation_deg)
        return self.base.azimuth_gain(azimuth) * from_db(-parabolic_loss_db(elevation, self.amount))

    def elevation_gain(self, elevation_deg: ArrayLike) -> FloatArray:
        return RadiationPattern.elevation_gain(self, elevation_deg)
