"""The urban macro-cell (UMa) large-scale model of 3GPP TR 38.901, clause 7.4."""

import math
from typing import NamedTuple

import numpy as np

from patterncraft.network.kernels.jit import compiled
from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import Scenario
from patterncraft.units import FloatArray, from_db, to_db

HIGHEST_FLOOR_M = 22.5

_LIGHT_M_NS = 0.3  # the standard rounds the speed of light
# Distance times the probability of a line of sight never exceeds this, on any floor. Most links
# are settled by that alone, with no exponential.
_LOS_REACH_M = 120.0
_SHADOWING_DB = [4.0, 6.0, 7.0]  # with a line of sight, without one, and indoors
_WALL_SIGMA_LOW_DB, _WALL_SIGMA_HIGH_DB = 4.4, 6.5


@compiled
def height_factor(distance_m: float, user_height_m: float) -> float:
    """Return C(d, h) of tables 7.4.1-1 and 7.4.2-1."""
    if user_height_m <= 13.0 or distance_m <= 18.0:
        return 0.0
    above = 0.1 * (user_height_m - 13.0)
    return above * math.sqrt(above) * 1.25e-6 * distance_m**3 * math.exp(distance_m * (-1 / 150))


@compiled
def los_probability(outdoor_distance_m: float, user_height_m: float) -> float:
    """Return the probability of a line of sight (table 7.4.2-1)."""
    if outdoor_distance_m <= 18.0:
        return 1.0
    near = 18.0 / outdoor_distance_m
    at_street_level = near + math.exp(outdoor_distance_m * (-1 / 63)) * (1.0 - near)
    return at_street_level * (1.0 + height_factor(outdoor_distance_m, user_height_m))


@compiled
def environment_height_m(distance_m: float, user_height_m: float, draw: float) -> float:
    """Return 1 m with probability 1 / (1 + C), else one of 12, 15, ..., h - 1.5 m (note 1)."""
    factor = height_factor(distance_m, user_height_m)
    excess = draw * (1.0 + factor) - 1.0  # where positive, it is uniform between 0 and C
    if excess <= 0.0:
        return 1.0
    return 12.0 + 3.0 * math.floor(excess / factor * math.floor((user_height_m - 10.5) / 3.0))


@compiled
def los_path_loss_db(distance_m: float, log_d: float, rise_m: float, breakpoint_m: float) -> float:
    """Return the loss with a line of sight (table 7.4.1-1), less 20 log10(f / GHz).

    ``distance_m`` is along the ground, and ``log_d`` is log10 of the direct distance in metres.
    """
    if distance_m <= breakpoint_m:
        return 28.0 + 22.0 * log_d
    return 28.0 + 40.0 * log_d - math.log(breakpoint_m**2 + rise_m**2) * (9.0 / math.log(10.0))


@compiled
def nlos_path_loss_db(log_d: float, user_height_m: float) -> float:
    """Return the same with no line of sight, before it is raised to at least the loss with one."""
    return 13.54 + 39.08 * log_d - 0.6 * (user_height_m - 1.5)


@compiled
def breakpoint_distance_m(
    frequency_ghz: float, site_height_m: float, user_height_m: float, environment_m: float
) -> float:
    clearance_m2 = (site_height_m - environment_m) * (user_height_m - environment_m)
    return abs(4.0 * clearance_m2 * frequency_ghz * (1 / _LIGHT_M_NS))


def wall_loss_db(frequency_ghz: float) -> tuple[float, float]:
    """Return the outer wall's loss in the low-loss and high-loss models (table 7.4.3-2)."""
    glass, coated_glass, concrete = from_db(
        [-2 - 0.2 * frequency_ghz, -23 - 0.3 * frequency_ghz, -5 - 4 * frequency_ghz]
    )
    low_db, high_db = 5 - to_db([0.3 * glass + 0.7 * concrete, 0.7 * coated_glass + 0.3 * concrete])
    return low_db, high_db


def draw_path_loss_db(
    scenario: Scenario, distance_m: FloatArray, rng: DropRng
) -> tuple[FloatArray, FloatArray]:
    """Draw who is indoors and who sees a site; return each link's loss and each user's height."""
    _, sites, users = distance_m.shape
    frequency_ghz = scenario.frequency_mhz / 1000
    where, wall, storeys, floor, *depths = rng.uniform(6, users).swapaxes(0, 1)

    indoors = where < scenario.indoor_share
    floor_height_m = 1.5 + 3.0 * np.floor(floor * np.floor(4 + 5 * storeys))
    high_loss = wall < scenario.high_loss_share
    low_db, high_db = wall_loss_db(frequency_ghz)
    wall_sigma_db = np.where(high_loss, _WALL_SIGMA_HIGH_DB, _WALL_SIGMA_LOW_DB)
    walls_db = np.where(high_loss, high_db, low_db) + wall_sigma_db * rng.normal(users)
    depth_m = 25.0 * np.minimum(*depths) * indoors
    fixed_db = scenario.shadowing_db
    los_db, nlos_db, indoor_db = _SHADOWING_DB if fixed_db is None else [fixed_db] * 3
    drawn = _Users(
        height_m=np.where(indoors, floor_height_m, scenario.user_height_m),
        depth_m=depth_m,
        own_loss_db=20 * np.log10(frequency_ghz) + (walls_db + 0.5 * depth_m) * indoors,
        los_shadowing_db=np.where(indoors, indoor_db, los_db),
        nlos_shadowing_db=np.where(indoors, indoor_db, nlos_db),
    )
    loss_db, draws = rng.normal(sites, users), rng.uniform(sites, users)
    # NumPy's logarithm uses vector instructions, and a compiled loop's does not.
    log_d = np.square(distance_m)
    log_d += np.square(scenario.site_height_m - drawn.height_m[:, None])
    np.log10(log_d, out=log_d)
    log_d *= 0.5
    _fill_losses(distance_m, log_d, frequency_ghz, scenario.site_height_m, drawn, draws, loss_db)
    return loss_db, drawn.height_m[:, None]


class _Users(NamedTuple):
    """What all of a user's links share, as (drops, users)."""

    height_m: FloatArray
    depth_m: FloatArray
    own_loss_db: FloatArray
    los_shadowing_db: FloatArray
    nlos_shadowing_db: FloatArray


@compiled
def _fill_losses(
    distances_m: FloatArray,
    logs_d: FloatArray,
    frequency_ghz: float,
    site_height_m: float,
    users: _Users,
    draws: FloatArray,
    loss_db: FloatArray,
) -> None:
    """Turn ``loss_db``, which arrives holding standard normal draws, into each link's loss."""
    for drop in range(loss_db.shape[0]):
        for u in range(loss_db.shape[2]):
            height_m, depth_m = users.height_m[drop, u], users.depth_m[drop, u]
            rise_m, own_db = site_height_m - height_m, users.own_loss_db[drop, u]
            los_sigma_db = users.los_shadowing_db[drop, u]
            nlos_sigma_db = users.nlos_shadowing_db[drop, u]
            for site in range(loss_db.shape[1]):
                distance_m, log_d = distances_m[drop, site, u], logs_d[drop, site, u]
                draw, outdoor_m = draws[drop, site, u], distance_m - depth_m
                # The draw's far digits are independent of its first, and serve as a second draw.
                second_draw = draw * 2.0**26 - math.floor(draw * 2.0**26)
                environment_m = environment_height_m(distance_m, height_m, second_draw)
                breakpoint_m = breakpoint_distance_m(
                    frequency_ghz, site_height_m, height_m, environment_m
                )
                median_db, sigma_db = (
                    los_path_loss_db(distance_m, log_d, rise_m, breakpoint_m),
                    los_sigma_db,
                )
                if draw * outdoor_m >= _LOS_REACH_M or draw >= los_probability(outdoor_m, height_m):
                    median_db = max(median_db, nlos_path_loss_db(log_d, height_m))
                    sigma_db = nlos_sigma_db
                loss_db[drop, site, u] = median_db + own_db - sigma_db * loss_db[drop, site, u]
