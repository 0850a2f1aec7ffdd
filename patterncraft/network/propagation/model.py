"""What a path-loss model provides."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.network.propagation.parameters import PropagationParameters
from patterncraft.network.rng import DropRng
from patterncraft.units import FloatArray, to_db

PAPER_SHADOWING_DB = math.sqrt(8.0)
_DB_A_NEPER = 10 / math.log(10)

Range = tuple[float, float]
_ANY: Range = (0.0, math.inf)


class PathGeometry(NamedTuple):
    """The paths from sites to users, as (drops, sites, users). The height may be broadcast."""

    distance_m: FloatArray  # along the ground
    site_height_m: FloatArray
    sites: FloatArray | None = None
    """How many sites each path stands for, as (sites, 1), where far ones are only sampled.

    A model then draws what they give together. See `Neighbourhoods`.
    """


class PathLoss(NamedTuple):
    """What is drawn for those paths. Each array broadcasts to (drops, sites, users)."""

    loss_db: FloatArray  # with shadowing and penetration
    user_height_m: FloatArray
    has_los: NDArray[np.bool_] = np.ones((), bool)
    is_indoors: NDArray[np.bool_] = np.zeros((), bool)


class SpreadStatistics(NamedTuple):
    """The log-normal spreads of departure in TR 38.901, tables 7.5-6 to 7.5-9, for each path."""

    log_asd_mean: ArrayLike  # of log10(azimuth spread / 1 degree)
    log_asd_sigma: ArrayLike
    log_zsd_mean: ArrayLike  # the same for the zenith spread
    log_zsd_sigma: ArrayLike
    zod_offset_deg: ArrayLike  # positive down; it applies only without a line of sight


DrawLoss = Callable[[PropagationParameters, PathGeometry, DropRng], PathLoss]
Spreads = Callable[[PropagationParameters, PathGeometry, PathLoss], SpreadStatistics]


@dataclass(frozen=True)
class PathLossModel:
    """A path-loss model, and the limits within which it holds."""

    name: str
    draw: DrawLoss
    keys: tuple[str, ...] = ()
    """The scenario values that it reads, of those that not every model does."""
    frequency_mhz: Range = _ANY
    site_height_m: Range = _ANY
    user_height_m: Range = _ANY
    distance_m: Range = _ANY
    needs_its_user_heights: bool = False
    """Whether its formulas fail outside ``user_height_m``, and are not merely extrapolated."""
    nominal_site_height_m: float | None = None
    spreads: Mapping[str, Spreads] = field(default_factory=dict)
    """The statistics that it offers for each value of ``angular_spread``."""


def summed_shadowing_db(
    sigma_db: FloatArray | float, deviation: FloatArray, paths: PathGeometry
) -> FloatArray:
    """Return the gain from shadowing, summed over the sites that each path stands for.

    The sum is taken as log-normal with the right mean and variance (Fenton and Wilkinson).
    """
    if paths.sites is None:
        return sigma_db * deviation
    variance = np.square(sigma_db / _DB_A_NEPER)
    summed = np.log1p(np.expm1(variance) / paths.sites)
    return _DB_A_NEPER * (
        np.log(paths.sites) + (variance - summed) / 2 + np.sqrt(summed) * deviation
    )


def line_of_sight_draws(paths: PathGeometry, rng: DropRng) -> FloatArray:
    """Return numbers below whose probability a path has a line of sight to any of its sites."""
    draws = rng.uniform(*paths.distance_m.shape[1:])
    return draws if paths.sites is None else draws / paths.sites


def with_summed_sites(loss: PathLoss, paths: PathGeometry) -> PathLoss:
    """Add up the sites of each path that has no line of sight. One that has outshines the rest."""
    if paths.sites is None:
        return loss
    return loss._replace(loss_db=loss.loss_db - to_db(paths.sites) * ~loss.has_los)


def with_shadowing(
    median_loss_db: Callable[[PropagationParameters, PathGeometry], FloatArray],
) -> DrawLoss:
    """Return a model of log-normal shadowing about a median loss."""

    def draw(scenario: PropagationParameters, paths: PathGeometry, rng: DropRng) -> PathLoss:
        sigma_db = PAPER_SHADOWING_DB if scenario.shadowing_db is None else scenario.shadowing_db
        deviation = rng.normal(*paths.distance_m.shape[1:])
        loss_db = median_loss_db(scenario, paths) - summed_shadowing_db(sigma_db, deviation, paths)
        return PathLoss(loss_db, np.asarray(scenario.user_height_m))

    return draw
