"""Transforms that shape the elevation beam: an assumed beam, a column, and electrical tilt.

All three work in the antenna's own frame, beneath any mechanical tilt. They depend on elevation
alone, so on a grid of directions they cost little more than the pattern beneath them.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.array_factor import (
    DEFAULT_SPACING_WAVELENGTHS,
    array_factor,
    elevation_before_steering_deg,
    require_count,
    require_spacing,
    require_tilt,
    sine_from_beam,
)
from patterncraft.antenna.gain_function import principal_angles
from patterncraft.antenna.models import STANDARD_WIDTH_DEG, ParabolicElement, require_beamwidth
from patterncraft.antenna.pattern import (
    ComplexArray,
    RadiationPattern,
    SampleAngles,
    analyse_elevation,
)
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.transforms import (
    ELEVATION_METRICS,
    Transformed,
    scaled,
    tilted,
    transform,
    transform_chain,
    with_assumption,
)
from patterncraft.errors import PatterncraftError
from patterncraft.units import FloatArray, from_db, wrap_deg

TILT_TOLERANCE_DEG = 1.5
"""How far a stated tilt may be from the peak of the elevation cut and still be believed."""

_WIDEST_COLUMN_BEAM_DEG = 30.0  # where a wider beam peaks says little about how it is fed
_ELEMENT_ELEVATION_DEG = np.arange(-89.75, 90.0, 0.5)
_ELEMENT_AZIMUTH_DEG = np.arange(-179.0, 180.0, 2.0)
_FINE_ELEVATION_DEG = np.linspace(-90.0, 90.0, 9001)  # 20 steps across the narrowest column's beam


def with_elevation_beam(pattern: RadiationPattern, beamwidth_deg: float) -> RadiationPattern:
    """Multiply the azimuth cut by a parabolic elevation beam, in place of any it had.

    The cut keeps its gain, except that an ideal reference is raised so that it stays lossless. The
    beam lies on the horizon, unless the pattern was given a tilt while it had no elevation data.
    """
    beamwidth_deg = require_beamwidth("elevation_beamwidth_deg", beamwidth_deg)
    was_given_tilt = not pattern.has_elevation and isinstance(_radiator(pattern), _Steered)
    beam = ParabolicElement(
        elevation_beamwidth_deg=beamwidth_deg,
        peak_gain_dbi=0.0,
        electrical_tilt_deg=(pattern.info.electrical_tilt_deg or 0.0) if was_given_tilt else 0.0,
    )
    return _under_beam(pattern, beam, pattern.info.downtilt_deg)


def with_elevation_of(pattern: RadiationPattern, source: RadiationPattern) -> RadiationPattern:
    """Multiply the azimuth cut by another pattern's elevation beam, scaled to a peak of 1.

    The cut keeps its gain, except that an ideal reference is raised so that it stays lossless. An
    electrical or mechanical tilt that the pattern records replaces that of the source.
    """
    if not source.has_elevation:
        raise PatterncraftError(
            f"{source.name} has only an azimuth cut, so it has no elevation beam to lend to "
            f"{pattern.name}. Give its spec one, such as elevation_beamwidth_deg=10."
        )
    info, beam = pattern.info, _upright(source)
    if info.electrical_tilt_deg is not None:
        beam = with_electrical_tilt(beam, info.electrical_tilt_deg)
    downtilt_deg = source.info.downtilt_deg if info.downtilt_deg is None else info.downtilt_deg
    return _under_beam(pattern, beam, downtilt_deg)


def stacked(
    pattern: RadiationPattern,
    elements: float,
    spacing_wavelengths: float = DEFAULT_SPACING_WAVELENGTHS,
    electrical_tilt_deg: float | None = None,
) -> RadiationPattern:
    """Stack copies of a pattern into an equally fed column, steered down by the electrical tilt.

    The column radiates the same share of its input as the element does. Multiplying the gain by
    the number of elements would instead give close or wide elements more power than they are fed.
    An element with only an azimuth cut is given the elevation beam of the 3GPP element.
    """
    count, spacing = require_count("elements", elements), require_spacing(spacing_wavelengths)
    if electrical_tilt_deg is None:
        electrical_tilt_deg = pattern.info.electrical_tilt_deg or 0.0
    tilt_deg = require_tilt("electrical_tilt_deg", electrical_tilt_deg)
    if not pattern.has_elevation:
        pattern = with_assumption(
            _under_beam(pattern, ParabolicElement(), pattern.info.downtilt_deg),
            "The element has no elevation data, so it is given the 3GPP element's elevation beam, "
            f"{STANDARD_WIDTH_DEG:g} degrees wide (option elevation_beamwidth_deg).",
        )
    if count == 1:
        return with_electrical_tilt(pattern, tilt_deg) if tilt_deg else pattern
    element = _upright(pattern)
    gain = np.nan_to_num(element.gain(_ELEMENT_AZIMUTH_DEG, _ELEMENT_ELEVATION_DEG[:, None]))
    element_gain = np.interp(_FINE_ELEVATION_DEG, _ELEMENT_ELEVATION_DEG, gain.mean(axis=1))
    if not element_gain.any():
        raise PatterncraftError(f"{pattern.name} has no gain anywhere, so it cannot be stacked.")
    column = transform(
        element,
        lambda part: Column(part, count, spacing, tilt_deg, element_gain),
        outdates=("peak_gain_dbi", *ELEVATION_METRICS),
        electrical_tilt_deg=tilt_deg,
    )
    return with_assumption(
        _with_downtilt(column, pattern.info.downtilt_deg),
        f"It is stacked into a column of {count} equally fed elements, {spacing:g} wavelengths "
        "apart. The column is taken to be as efficient as one element: its feed has no loss, and "
        "coupling does not change the element's pattern.",
    )


def with_electrical_tilt(pattern: RadiationPattern, tilt_deg: float) -> RadiationPattern:
    """Steer the elevation beam so that its electrical tilt is this, whatever it was before.

    A column is steered anew. Any other beam slides down by the same angle at every azimuth, with
    its side lobes. A pattern with only an azimuth cut records the tilt for `with_elevation_of`.
    """
    tilt_deg = require_tilt("electrical_tilt_deg", tilt_deg)
    old_deg = electrical_tilt_deg(pattern)
    steered = transform(
        pattern,
        lambda part: _steer(part, old_deg, tilt_deg),
        outdates=ELEVATION_METRICS,
        electrical_tilt_deg=tilt_deg,
    )
    if not pattern.has_elevation or isinstance(_radiator(pattern), _STEERABLE):
        return _kept_lossless(steered)
    if tilt_deg == old_deg:
        return pattern._replace_info(electrical_tilt_deg=tilt_deg)
    return with_assumption(
        steered,
        f"Its own electrical tilt is taken as {old_deg:g} degrees. For another tilt its whole "
        "elevation pattern is moved, and keeps its peak gain and side-lobe levels, which a real "
        "antenna does only roughly.",
    )


def add_electrical_tilt(pattern: RadiationPattern, tilt_deg: float) -> RadiationPattern:
    """Steer the elevation beam this much further down. Give an azimuth cut its beam first."""
    if not tilt_deg:
        return pattern
    return with_electrical_tilt(pattern, electrical_tilt_deg(pattern) + tilt_deg)


def electrical_tilt_deg(pattern: RadiationPattern) -> float:
    """Return the electrical tilt that is already in a pattern's gain.

    That is the stated tilt, unless a narrow elevation beam shows another. A wide beam that states
    none has none.
    """
    radiator, stated_deg = _radiator(pattern), pattern.info.electrical_tilt_deg
    if isinstance(radiator, _STEERABLE):
        return radiator.electrical_tilt_deg
    cut = analyse_elevation(radiator)
    if cut is None or cut.tilt_deg is None or (cut.beamwidth_deg or 360) > _WIDEST_COLUMN_BEAM_DEG:
        return stated_deg or 0.0
    if stated_deg is not None and abs(stated_deg - cut.tilt_deg) <= TILT_TOLERANCE_DEG:
        return stated_deg
    return round(cut.tilt_deg, 2) + 0.0


def elevation_source(pattern: RadiationPattern) -> Literal["sphere", "rebuilt", "assumed"] | None:
    """Return how the gain off the azimuth cut is known: as given, from two cuts, or assumed."""
    chain = list(transform_chain(pattern))
    if not pattern.has_elevation:
        return None
    if any(isinstance(part, ElevationBeam) for part in chain):
        return "assumed"
    return "rebuilt" if isinstance(chain[-1], SampledPattern) else "sphere"


def _steer(pattern: RadiationPattern, old_deg: float, new_deg: float) -> RadiationPattern:
    """Rebuild a chain of transforms around its radiator, steered to the new tilt."""
    if isinstance(pattern, ParabolicElement):
        return pattern._steered(new_deg)
    if isinstance(pattern, ElevationBeam):
        return replace(pattern, beam=with_electrical_tilt(pattern.beam, new_deg))
    if isinstance(pattern, Column | _Steered):
        return replace(pattern, electrical_tilt_deg=new_deg)
    if isinstance(pattern, Transformed):
        return replace(pattern, base=_steer(pattern.base, old_deg, new_deg))
    return _Steered(pattern, old_deg, new_deg)


def _radiator(pattern: RadiationPattern) -> RadiationPattern:
    """Return what lies beneath the transforms that only scale, fill or rotate a pattern."""
    chain = list(transform_chain(pattern))
    return next((part for part in chain if isinstance(part, _STEERABLE)), chain[-1])


def _under_beam(
    pattern: RadiationPattern, beam: RadiationPattern, downtilt_deg: float | None
) -> RadiationPattern:
    product = transform(
        pattern,
        lambda part: ElevationBeam(part, beam),
        outdates=ELEVATION_METRICS,
        downtilt_deg=None,
        electrical_tilt_deg=electrical_tilt_deg(beam),
    )
    return _with_downtilt(_kept_lossless(product), downtilt_deg)


def _kept_lossless(pattern: RadiationPattern) -> RadiationPattern:
    """Scale an ideal reference under an assumed beam so that it averages 1 over the sphere."""
    is_ideal = pattern.info.is_reference and pattern.info.level == "directivity"
    if is_ideal and isinstance(_radiator(pattern), ElevationBeam):
        return scaled(pattern, 1.0 / sphere_mean_gain(_upright(pattern)))
    return pattern


def _upright(pattern: RadiationPattern) -> RadiationPattern:
    return tilted(pattern, -pattern.info.downtilt_deg) if pattern.info.downtilt_deg else pattern


def _with_downtilt(upright: RadiationPattern, downtilt_deg: float | None) -> RadiationPattern:
    return upright if downtilt_deg is None else tilted(upright, downtilt_deg)


@dataclass(eq=False, repr=False)
class ElevationBeam(Transformed):
    """An azimuth cut under the front half of another pattern's elevation cut."""

    beam: RadiationPattern

    changes_elevation = True
    elevation_gain = RadiationPattern.elevation_gain

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["has_elevation"] = True
        cut = analyse_elevation(self.beam)
        assert cut is not None
        self._beam_peak = from_db(cut.peak_db)

    @property
    def electrical_tilt_deg(self) -> float:
        return electrical_tilt_deg(self.beam)

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        azimuth, elevation = principal_angles(azimuth_deg, elevation_deg)
        beam = self.beam.elevation_gain(elevation) / self._beam_peak
        return self.base.azimuth_gain(azimuth) * beam


@dataclass(eq=False, repr=False)
class Column(Transformed):
    """An element's pattern times the array factor of a vertical column."""

    elements: int
    spacing_wavelengths: float
    electrical_tilt_deg: float
    element_gain: FloatArray
    """The element's total gain at `_FINE_ELEVATION_DEG`, averaged over azimuth."""

    changes_elevation = True
    elevation_gain = RadiationPattern.elevation_gain

    def __post_init__(self) -> None:
        super().__post_init__()
        sine = sine_from_beam(_FINE_ELEVATION_DEG, self.electrical_tilt_deg)
        gain = self.element_gain * array_factor(self.elements, self.spacing_wavelengths, sine) ** 2
        solid_angle = np.cos(np.radians(_FINE_ELEVATION_DEG))
        self._scale = np.sqrt((self.element_gain @ solid_angle) / (gain @ solid_angle))
        is_main_lobe = np.abs(sine) * self.elements * self.spacing_wavelengths < 1.0
        self._cut_elevation_deg = _FINE_ELEVATION_DEG[np.argmax(gain * is_main_lobe)]

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return self.base.gain(azimuth_deg, elevation_deg) * self._factor(elevation_deg) ** 2

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self.gain(azimuth_deg, self._cut_elevation_deg)

    def _field(self, directions: FloatArray) -> ComplexArray | None:
        field = self.base._field(directions)
        elevation_deg = np.degrees(np.arcsin(np.clip(directions[..., 2:], -1.0, 1.0)))
        return None if field is None else field * self._factor(elevation_deg)

    def _factor(self, elevation_deg: ArrayLike) -> FloatArray:
        sine = sine_from_beam(elevation_deg, self.electrical_tilt_deg)
        return self._scale * array_factor(self.elements, self.spacing_wavelengths, sine)


@dataclass(eq=False, repr=False)
class _Steered(Transformed):
    """A pattern whose elevation beam is moved from its own tilt to another."""

    own_tilt_deg: float
    electrical_tilt_deg: float

    changes_elevation = True

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        azimuth, elevation = principal_angles(azimuth_deg, elevation_deg)
        tilts_deg = self.own_tilt_deg, self.electrical_tilt_deg
        return self.base.gain(azimuth, elevation_before_steering_deg(elevation, *tilts_deg))

    def elevation_gain(self, elevation_deg: ArrayLike) -> FloatArray:
        tilts_deg = self.own_tilt_deg, self.electrical_tilt_deg
        return self.base.elevation_gain(_around_circle_deg(elevation_deg, *tilts_deg))

    def _move(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> SampleAngles:
        moved_deg = _around_circle_deg(elevation_deg, self.electrical_tilt_deg, self.own_tilt_deg)
        return SampleAngles(azimuth_deg, moved_deg)


def _around_circle_deg(angle_deg: ArrayLike, old_deg: float, new_deg: float) -> FloatArray:
    """Like `elevation_before_steering_deg`, for angles that go on behind the antenna."""
    front_deg = elevation_before_steering_deg(angle_deg, old_deg, new_deg)
    return np.where(np.abs(wrap_deg(angle_deg)) > 90.0, 180.0 - front_deg, front_deg)


_STEERABLE = (ParabolicElement, ElevationBeam, Column, _Steered)
