"""Making a user's gain function behave like ours: it broadcasts, and its answers are checked."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.errors import PatterncraftError
from patterncraft.units import FloatArray, wrap_deg

_ROUNDING = 1e-12


def principal_angles(
    azimuth_deg: ArrayLike, elevation_deg: ArrayLike
) -> tuple[FloatArray, FloatArray]:
    """Return the same directions with azimuth in [-180, 180) and elevation within ±90."""
    azimuth, elevation = np.asarray(azimuth_deg, float), np.asarray(elevation_deg, float)
    if (np.abs(elevation) > 90.0).any():
        elevation = wrap_deg(elevation)
        is_over = np.abs(elevation) > 90.0
        azimuth = azimuth + 180.0 * is_over
        elevation = np.where(is_over, np.copysign(180.0, elevation) - elevation, elevation)
    return wrap_deg(azimuth), elevation


def takes_elevation(function: Callable[..., Any]) -> bool:
    """Whether a function's second argument is elevation, and not a setting with a default."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return False
    if len(parameters) < 2 or parameters[1].kind > inspect.Parameter.POSITIONAL_OR_KEYWORD:
        return False
    second = parameters[1]
    is_named_so = second.name.lower().lstrip("_").split("_")[0] in {"e", "el", "elev", "elevation"}
    return second.default is second.empty or is_named_so or np.array_equal(second.default, 0)


def evaluate(
    function: Callable[..., Any],
    azimuth_deg: ArrayLike,
    elevation_deg: ArrayLike,
    *,
    name: str,
    allow_nan: bool,
) -> FloatArray:
    """Call a user's function with flat arrays of principal angles, or else one by one."""
    azimuth, elevation = np.broadcast_arrays(*principal_angles(azimuth_deg, elevation_deg))
    angles = (azimuth, elevation) if takes_elevation(function) else (azimuth,)
    try:
        gain = np.asarray(function(*(angle.flatten() for angle in angles)))
    except (TypeError, ValueError):
        gain = None
    if gain is None or gain.shape != (azimuth.size,):
        gain = np.array(list(map(function, *(angle.ravel().tolist() for angle in angles))))
    if gain.dtype.kind not in "fiub" or gain.size != azimuth.size:
        raise PatterncraftError(
            f"{name} must give one real number for each direction: linear power gain. For a "
            "complex field, return abs(field) ** 2."
        )
    gain = gain.astype(float).reshape(azimuth.shape)
    is_bad = (gain < -_ROUNDING) | (np.isinf(gain) if allow_nan else ~np.isfinite(gain))
    if is_bad.any():
        raise PatterncraftError(
            f"{name} gives {gain[is_bad][0]:g} at azimuth {azimuth[is_bad][0]:g} and elevation "
            f"{elevation[is_bad][0]:g} degrees, but gain is a linear power ratio, finite and "
            "never negative. If that is in dB, return 10 ** (level_db / 10)."
        )
    return np.maximum(gain, 0.0)
