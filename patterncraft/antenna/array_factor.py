"""A line of equally fed elements, and how steering moves its beam (TR 38.901, clause 7.3.1)."""

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.errors import PatterncraftError, require_number
from patterncraft.units import FloatArray

DEFAULT_SPACING_WAVELENGTHS = 0.5
_MOST_ELEMENTS = 64
_WIDEST_SPACING_WAVELENGTHS = 2.0


def array_factor(elements: int, spacing_wavelengths: float, sine: ArrayLike) -> FloatArray:
    """Return the field of a line of elements, relative to one element fed with all their power.

    That is Σ exp(2πj n d s) / √N, with n counted from the middle of the line, so it is real. The
    ``sine`` s is that of the angle from broadside, less that of the steering angle.
    """
    lag = spacing_wavelengths * np.asarray(sine, float)  # between neighbours, in cycles
    whole = np.round(lag)
    sign = 1.0 if elements % 2 else 1.0 - 2.0 * (whole % 2)
    return sign * np.sqrt(elements) * np.sinc(elements * (lag - whole)) / np.sinc(lag - whole)


def sine_from_beam(elevation_deg: ArrayLike, tilt_deg: float) -> FloatArray:
    """Return the sine of an elevation, less that of a beam steered this far down."""
    return np.sin(np.radians(elevation_deg)) + np.sin(np.radians(tilt_deg))


def elevation_before_steering_deg(
    elevation_deg: ArrayLike, old_tilt_deg: float, new_tilt_deg: float
) -> FloatArray:
    """Return where the level at an elevation lay before the beam was steered to its new tilt.

    A phase slope along a column slides its array factor in the sine of elevation. What slides in
    from beyond the zenith or the nadir takes the level there.
    """
    sine = sine_from_beam(elevation_deg, new_tilt_deg) - np.sin(np.radians(old_tilt_deg))
    return np.degrees(np.arcsin(np.clip(sine, -1.0, 1.0)))


def grating_lobes_deg(spacing_wavelengths: float, tilt_deg: float) -> FloatArray:
    """Return the elevations at which a steered column's main lobe repeats."""
    most = int(2 * spacing_wavelengths)
    orders = np.r_[-most:0, 1 : most + 1]
    sines = orders / spacing_wavelengths - np.sin(np.radians(tilt_deg))
    return np.degrees(np.arcsin(sines[np.abs(sines) <= 1.0]))


def require_count(name: str, value: object) -> int:
    """Return a number of elements or columns, or raise."""
    count = require_number(name, value, at_least=1, at_most=_MOST_ELEMENTS)
    if count != int(count):
        raise PatterncraftError(f"{name} must be a whole number, not {count:g}.")
    return int(count)


def require_spacing(value: object) -> float:
    """Return a spacing in wavelengths, or raise."""
    name = "spacing_wavelengths"
    return require_number(name, value, above=0.0, at_most=_WIDEST_SPACING_WAVELENGTHS)


def require_tilt(name: str, value: object) -> float:
    """Return a tilt in degrees, or raise."""
    return require_number(name, value, at_least=-90.0, at_most=90.0)
