"""Angular spread: which spreads a link has, and a pattern's gain averaged over them.

Scattering near the user spreads a link's power about its direct line: as a wrapped normal
distribution in azimuth, whose standard deviation is the ASD, and as a Laplacian in elevation, whose
rms width is the ZSD. Drawn spreads are rounded to powers of two, so that a few tables serve all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.network.propagation.model import PathGeometry, PathLoss
from patterncraft.network.propagation.parameters import PropagationParameters
from patterncraft.network.propagation.registry import model_of, user_heights_m
from patterncraft.network.rng import DropRng
from patterncraft.units import FloatArray, wrap_deg

# The last of each is the cap of TR 38.901, clause 7.5, step 4.
_ASD_LEVELS_DEG = (0.0, 4.0, 8.0, 16.0, 32.0, 64.0, 104.0)
_ZSD_LEVELS_DEG = (0.0, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 52.0)
_NEGLIGIBLE_WEIGHT = 1e-10
_LEAST_SPREAD_DEG = 1e-6
_WRAPS = 2
_FAR_M = 1e5


class LinkSpreads(NamedTuple):
    """Each path's spreads, as indices into `spread_levels_deg`, and how much lower it leaves."""

    asd_level: NDArray[np.uint8]
    zsd_level: NDArray[np.uint8]
    zod_offset_deg: FloatArray


def spread_levels_deg(
    scenario: PropagationParameters,
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return the spreads that a link can have, in azimuth and in elevation."""
    if scenario.angular_spread == "none":
        return (scenario.azimuth_spread_deg,), (scenario.elevation_spread_deg,)
    return _ASD_LEVELS_DEG, _ZSD_LEVELS_DEG


def draw_spreads(
    scenario: PropagationParameters, paths: PathGeometry, loss: PathLoss, rng: DropRng
) -> LinkSpreads:
    """Draw both spreads for each site and user, independently and log-normally."""
    found = model_of(scenario).spreads[scenario.angular_spread](scenario, paths, loss)
    asd, zsd = rng.normal(2, *paths.distance_m.shape[1:]).swapaxes(0, 1)
    return LinkSpreads(
        asd_level=_level(asd * found.log_asd_sigma + found.log_asd_mean, _ASD_LEVELS_DEG),
        zsd_level=_level(zsd * found.log_zsd_sigma + found.log_zsd_mean, _ZSD_LEVELS_DEG),
        zod_offset_deg=np.where(loss.has_los, 0.0, found.zod_offset_deg),
    )


def _level(log10_deg: FloatArray, levels_deg: tuple[float, ...]) -> NDArray[np.uint8]:
    octaves = np.rint(log10_deg * np.log2(10.0)) + (1 - np.log2(levels_deg[1]))
    return octaves.clip(0, len(levels_deg) - 1).astype(np.uint8)


def zod_offset_range_deg(scenario: PropagationParameters, nearest_m: float) -> tuple[float, float]:
    """Return the most by which a link can leave above its direct line, and below it."""
    if scenario.angular_spread == "none":
        return 0.0, 0.0
    paths = PathGeometry(np.array([nearest_m, _FAR_M]), np.array(scenario.site_height_m))
    loss = PathLoss(np.zeros(()), np.array(user_heights_m(scenario))[:, None])
    offset_deg = model_of(scenario).spreads[scenario.angular_spread](scenario, paths, loss)[-1]
    return max(-float(np.min(offset_deg)), 0.0), max(float(np.max(offset_deg)), 0.0)


def azimuth_window(harmonic: ArrayLike, asd_deg: float) -> FloatArray:
    """Return the Fourier coefficients of a wrapped normal distribution."""
    return np.exp(-0.5 * (np.asarray(harmonic) * np.radians(asd_deg)) ** 2)


def wrapped_normal_weights(
    azimuth_deg: ArrayLike, samples_deg: FloatArray, asd_deg: float
) -> FloatArray:
    """Return, for each azimuth, the weights of samples spaced evenly around the circle."""
    apart_deg = wrap_deg(np.subtract.outer(azimuth_deg, samples_deg))
    turns = np.arange(-_WRAPS, _WRAPS + 1)[:, None, None]
    sigmas = (apart_deg + 360.0 * turns) / max(asd_deg, _LEAST_SPREAD_DEG)
    return _normalised(np.exp(-0.5 * sigmas**2).sum(axis=0))


def laplacian_weights(
    elevation_deg: ArrayLike, samples_deg: FloatArray, zsd_deg: float
) -> FloatArray:
    """Return, for each elevation, the weights of samples spaced evenly from -90 to 90 degrees."""
    apart_deg = np.abs(np.subtract.outer(elevation_deg, samples_deg))
    apart_deg -= apart_deg.min(axis=-1, keepdims=True)
    return _normalised(np.exp(-np.sqrt(2.0) * apart_deg / max(zsd_deg, _LEAST_SPREAD_DEG)))


def _normalised(weights: FloatArray) -> FloatArray:
    weights[weights < _NEGLIGIBLE_WEIGHT] = 0.0
    return weights / weights.sum(axis=-1, keepdims=True)
