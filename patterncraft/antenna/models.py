"""Patterns given by a formula."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.array_factor import (
    DEFAULT_SPACING_WAVELENGTHS,
    array_factor,
    elevation_before_steering_deg,
    require_count,
    require_spacing,
    require_tilt,
    sine_from_beam,
)
from patterncraft.antenna.gain_function import evaluate, principal_angles
from patterncraft.antenna.pattern import FrozenPattern, Level, PatternInfo, require_level
from patterncraft.errors import PatterncraftError, require_number
from patterncraft.units import FloatArray, from_db, to_db

NARROWEST_BEAM_DEG = 0.5
FLOOR_DB = 30.0
"""How far a parabolic beam falls before it levels off."""

_LOSSLESS_TOLERANCE = 1e-3
STANDARD_WIDTH_DEG = 65.0
_STANDARD_GAIN_DBI = 8.0


def model_spec(
    model: str, values: Mapping[str, float | str | None], digits: int | None = None
) -> str:
    """Return ``model:key=value,...``, with every digit unless ``digits`` cuts it to a name."""

    def spell(value: float | str) -> str:
        if isinstance(value, str):
            return value
        return f"{value:.{digits}g}" if digits else repr(float(value)).removesuffix(".0")

    pairs = [f"{key}={spell(value)}" for key, value in values.items() if value is not None]
    return f"{model}:{','.join(pairs)}" if pairs else model


def require_beamwidth(name: str, value: object) -> float:
    return require_number(name, value, at_least=NARROWEST_BEAM_DEG, at_most=360.0)


def parabolic_loss_db(angle_deg: ArrayLike, beamwidth_deg: float) -> FloatArray:
    """Return min(12 (angle / beamwidth)², 30), which is 3 dB at half the beamwidth."""
    return np.minimum(12.0 * (np.asarray(angle_deg, float) / beamwidth_deg) ** 2, FLOOR_DB)


class Isotropic(FrozenPattern):
    """An isotropic radiator: gain 1 (0 dBi) in every direction. Its spec is ``omni``.

    Examples
    --------
    >>> import patterncraft as pc
    >>> pc.Isotropic().gain([0, 180], 30).tolist()
    [1.0, 1.0]
    """

    def __init__(self) -> None:
        self.has_elevation = True
        self.info = PatternInfo(
            name="isotropic", spec="omni", level="directivity", is_reference=True
        )

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return np.ones(np.broadcast(azimuth_deg, elevation_deg).shape)


class IdealSector(FrozenPattern):
    """A sector with one gain inside its beam and another outside. Its spec is ``ideal``.

    This is the ideal radiation pattern of arXiv:2104.10805, a reference that nobody can build.
    It has no elevation data. Its three values obey the lossless equation, so any two give the
    third::

        main_gain * beamwidth_deg + back_gain * (360 - beamwidth_deg) = 360

    With fewer than two, ``back_gain`` is 0, and then ``beamwidth_deg`` is 120.

    Parameters
    ----------
    beamwidth_deg : float, optional
        The width of the beam in degrees of azimuth, from 0.5 to 360.
    main_gain : float, optional
        The linear gain inside the beam, at least 1.
    back_gain : float, optional
        The linear gain outside the beam, from 0 to 1.
    name : str, optional
        What tables and figures call the pattern. The default is its spec.

    Examples
    --------
    >>> import patterncraft as pc
    >>> round(pc.IdealSector(beamwidth_deg=90, back_gain=0.1).main_gain, 3)
    3.7
    """

    def __init__(
        self,
        beamwidth_deg: float | None = None,
        main_gain: float | None = None,
        back_gain: float | None = None,
        *,
        name: str | None = None,
    ) -> None:
        if beamwidth_deg is None and main_gain is None:
            beamwidth_deg = 120.0
        self.beamwidth_deg, self.main_gain, self.back_gain = _solve_sector(
            beamwidth_deg, main_gain, back_gain
        )
        given = {"beamwidth_deg": beamwidth_deg, "main_gain": main_gain, "back_gain": back_gain}
        self.has_elevation = False
        self.info = PatternInfo(
            name=name or model_spec("ideal", given, digits=6),
            spec=model_spec("ideal", given),
            level="directivity",
            is_reference=True,
        )

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        azimuth, _ = np.broadcast_arrays(*principal_angles(azimuth_deg, elevation_deg))
        return np.where(np.abs(azimuth) <= self.beamwidth_deg / 2, self.main_gain, self.back_gain)


def _solve_sector(
    width_deg: float | None, main: float | None, back: float | None
) -> tuple[float, float, float]:
    if main is not None:
        main = require_number("main_gain (linear, not dB)", main, at_least=1.0)
    if back is not None:
        back = require_number("back_gain (linear, not dB)", back, at_least=0.0, at_most=1.0)
    if width_deg is None and main is not None:
        back = back or 0.0
        width_deg = 360.0 * (1.0 - back) / (main - back) if main > back else 360.0
    share = (width_deg := require_beamwidth("beamwidth_deg", width_deg)) / 360.0
    lossless_main = (1.0 - (back or 0.0) * (1.0 - share)) / share
    main = lossless_main if main is None else main
    if back is None:
        spare = 1.0 - main * share
        back = spare / (1.0 - share) if spare > 1e-12 and share < 1.0 else 0.0
    mean = main * share + back * (1.0 - share)
    if abs(mean - 1.0) > _LOSSLESS_TOLERANCE:
        raise PatterncraftError(
            f"An ideal sector with beamwidth_deg={width_deg:g}, main_gain={main:g} and "
            f"back_gain={back:g} has a mean gain of {mean:.4g}, and a lossless one has 1. Set "
            f"main_gain={lossless_main:.6g}, or leave main_gain out."
        )
    return width_deg, main, back


class ParabolicElement(FrozenPattern):
    """The element of 3GPP TR 38.901, table 7.3-1, alone or in an array. Its spec is ``3gpp``.

    With both angles in degrees, the element's gain in dBi is::

        peak_gain_dbi - min(12 (azimuth / beamwidth)² + 12 (elevation / elevation beamwidth)², 30)

    Parameters
    ----------
    beamwidth_deg, elevation_beamwidth_deg : float, default 65
        The element's half-power beamwidths in degrees, from 0.5 to 360.
    peak_gain_dbi : float, optional
        The peak gain of one element. The default is 8 dBi for the standard's 65 by 65 degrees. For
        other widths it follows the directivity, so that the element stays as efficient.
    elements : int, default 1
        The number of equally fed elements in a vertical column, up to 64 (clause 7.3.1).
    columns : int, default 1
        The number of such columns side by side, up to 64. They are fed in phase as one port, which
        narrows the azimuth beam.
    spacing_wavelengths : float, default 0.5
        The distance in wavelengths between neighbouring elements, and between columns, up to 2.
    electrical_tilt_deg : float, default 0
        How many degrees below the horizon the column is steered. With one element, its own
        elevation beam is moved there.
    name : str, optional
        What tables and figures call the pattern. The default is its spec.

    Examples
    --------
    >>> import patterncraft as pc
    >>> column = pc.ParabolicElement(elements=10, electrical_tilt_deg=6)
    >>> round(pc.inspect_pattern(column)["peak_gain_dbi"], 1)
    17.9
    """

    def __init__(
        self,
        beamwidth_deg: float = STANDARD_WIDTH_DEG,
        elevation_beamwidth_deg: float = STANDARD_WIDTH_DEG,
        *,
        peak_gain_dbi: float | None = None,
        elements: int = 1,
        columns: int = 1,
        spacing_wavelengths: float = DEFAULT_SPACING_WAVELENGTHS,
        electrical_tilt_deg: float = 0.0,
        name: str | None = None,
    ) -> None:
        self.beamwidth_deg = require_beamwidth("beamwidth_deg", beamwidth_deg)
        self.elevation_beamwidth_deg = require_beamwidth(
            "elevation_beamwidth_deg", elevation_beamwidth_deg
        )
        self.peak_gain_dbi = (
            _element_gain_dbi(self.beamwidth_deg, self.elevation_beamwidth_deg)
            if peak_gain_dbi is None
            else require_number("peak_gain_dbi", peak_gain_dbi, at_least=-100.0, at_most=100.0)
        )
        self.elements = require_count("elements", elements)
        self.columns = require_count("columns", columns)
        self.spacing_wavelengths = require_spacing(spacing_wavelengths)
        self.electrical_tilt_deg = require_tilt("electrical_tilt_deg", electrical_tilt_deg)
        near_deg = np.linspace(0.0, -self.electrical_tilt_deg, 1801)
        self._cut_elevation_deg = near_deg[self.gain(0.0, near_deg).argmax()]
        self.has_elevation = True
        given = {"beamwidth_deg": self.beamwidth_deg, "peak_gain_dbi": peak_gain_dbi}
        given |= {key: vars(self)[key] for key, x in _DEFAULTS.items() if vars(self)[key] != x}
        self.info = PatternInfo(
            name=name or model_spec("3gpp", given, digits=6),
            spec=model_spec("3gpp", given),
            level="gain",
            electrical_tilt_deg=self.electrical_tilt_deg,
        )

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        azimuth, elevation = principal_angles(azimuth_deg, elevation_deg)
        spacing, tilt_deg = self.spacing_wavelengths, self.electrical_tilt_deg
        element_deg = elevation
        if self.elements == 1 and tilt_deg:
            element_deg = elevation_before_steering_deg(elevation, 0.0, tilt_deg)
        # The two losses multiply, so that a grid of directions needs no exponential for each one.
        across = from_db(-parabolic_loss_db(azimuth, self.beamwidth_deg))
        upward = from_db(-parabolic_loss_db(element_deg, self.elevation_beamwidth_deg))
        peak = from_db(self.peak_gain_dbi)
        if self.elements > 1:
            column = array_factor(self.elements, spacing, sine_from_beam(elevation, tilt_deg))
            peak = peak * column**2
        if self.columns > 1:
            sine = np.sin(np.radians(azimuth)) * np.cos(np.radians(elevation))
            peak = peak * array_factor(self.columns, spacing, sine) ** 2
        return peak * np.maximum(across * upward, from_db(-FLOOR_DB))

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self.gain(azimuth_deg, self._cut_elevation_deg)

    def _steered(self, electrical_tilt_deg: float) -> "ParabolicElement":
        """Return the same array, steered to another tilt."""
        values = {key: vars(self)[key] for key in ("beamwidth_deg", "peak_gain_dbi", *_DEFAULTS)}
        values["electrical_tilt_deg"] = electrical_tilt_deg
        return ParabolicElement(**values)


# The defaults that a 3GPP element's name and spec leave out.
_DEFAULTS = {
    "elevation_beamwidth_deg": STANDARD_WIDTH_DEG,
    "elements": 1,
    "columns": 1,
    "spacing_wavelengths": DEFAULT_SPACING_WAVELENGTHS,
    "electrical_tilt_deg": 0.0,
}


def _element_gain_dbi(beamwidth_deg: float, elevation_beamwidth_deg: float) -> float:
    standard = _element_power(STANDARD_WIDTH_DEG, STANDARD_WIDTH_DEG)
    power = _element_power(beamwidth_deg, elevation_beamwidth_deg)
    return _STANDARD_GAIN_DBI + float(to_db(standard / power))


@cache
def _element_power(beamwidth_deg: float, elevation_beamwidth_deg: float) -> float:
    """The mean over the sphere of an element whose peak is 1: its floor, and the beam above it."""
    steps = (np.arange(100) + 0.5) / 100
    reach_deg = min(2 * beamwidth_deg, 180.0), min(2 * elevation_beamwidth_deg, 90.0)
    azimuth_deg, elevation_deg = reach_deg[0] * steps, reach_deg[1] * steps[:, None]
    loss_db = parabolic_loss_db(azimuth_deg, beamwidth_deg)
    loss_db = loss_db + parabolic_loss_db(elevation_deg, elevation_beamwidth_deg)
    floor = from_db(-FLOOR_DB)
    beam = np.maximum(from_db(-loss_db) - floor, 0.0) * np.cos(np.radians(elevation_deg))
    return float(floor + beam.mean() * np.radians(reach_deg).prod() / np.pi)


class FunctionPattern(FrozenPattern):
    """A pattern whose gain is given by your own function.

    Parameters
    ----------
    function : callable
        Takes ``(azimuth_deg)`` or ``(azimuth_deg, elevation_deg)`` and returns linear power gain,
        not dB. It may take arrays or only single numbers. Its azimuth is in [-180, 180).
    name : str, optional
        What tables and figures call the pattern. The default is the function's name.
    level : {"relative", "gain", "realized_gain", "directivity"}, default "relative"
        What the values are. All but ``"relative"`` are ratios to an isotropic radiator.

    Examples
    --------
    >>> import numpy as np
    >>> import patterncraft as pc
    >>> cardioid = pc.FunctionPattern(lambda azimuth_deg: 1 + np.cos(np.radians(azimuth_deg)))
    >>> cardioid.gain([0, 90]).round(3).tolist()
    [2.0, 1.0]
    """

    def __init__(
        self, function: Callable[..., Any], *, name: str | None = None, level: Level = "relative"
    ) -> None:
        if not callable(function):
            raise PatterncraftError(f"FunctionPattern needs a function, not {function!r}.")
        self.function = function
        name = name or getattr(function, "__name__", "function").replace("<lambda>", "function")
        self.info = PatternInfo(name=name, level=require_level(level))
        self.azimuth_gain(np.arange(-179.5, 180.0, 10.0))  # a mistake shows where it is made

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return evaluate(self.function, azimuth_deg, elevation_deg, name=self.name, allow_nan=False)
