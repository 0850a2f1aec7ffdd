"""The urban macro-cell (UMa) large-scale model of 3GPP TR 38.901, clause 7.4."""

import math

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.jit import compiled, subroutine
from patterncraft.network.propagation import penetration
from patterncraft.network.propagation.model import (
    PathGeometry,
    PathLoss,
    PathLossModel,
    SpreadStatistics,
    line_of_sight_draws,
    with_summed_sites,
)
from patterncraft.network.propagation.parameters import PropagationParameters
from patterncraft.network.propagation.penetration import LIGHT_M_NS
from patterncraft.network.rng import DropRng
from patterncraft.units import FloatArray

# Distance times the probability of a line of sight never exceeds these, on any floor and on
# one up to 13 m. Most links are settled by that alone, with no exponential.
_LOS_REACH_M, _LOW_LOS_REACH_M = 120.0, 36.0
# Where both the distance and the breakpoint exceed this, the formula for no line of sight always
# gives the greater loss.
_NLOS_PREVAILS_M = 80.0
_DEEPEST_M = 25.0
_LOS_SHADOWING_DB, _NLOS_SHADOWING_DB, _INDOOR_SHADOWING_DB = 4.0, 6.0, 7.0


@subroutine
def height_factor(distance_m: float, user_height_m: float) -> float:
    """Return C(d, h) of tables 7.4.1-1 and 7.4.2-1."""
    if user_height_m <= 13.0 or distance_m <= 18.0:
        return 0.0
    above = 0.1 * (user_height_m - 13.0)
    return above * math.sqrt(above) * 1.25e-6 * distance_m**3 * math.exp(distance_m * (-1 / 150))


@subroutine
def los_probability(outdoor_distance_m: float, user_height_m: float) -> float:
    """Return the probability of a line of sight (table 7.4.2-1)."""
    if outdoor_distance_m <= 18.0:
        return 1.0
    near = 18.0 / outdoor_distance_m
    at_street_level = near + math.exp(outdoor_distance_m * (-1 / 63)) * (1.0 - near)
    return at_street_level * (1.0 + height_factor(outdoor_distance_m, user_height_m))


@subroutine
def environment_height_m(distance_m: float, user_height_m: float, draw: float) -> float:
    """Return 1 m with probability 1 / (1 + C), else one of 12, 15, ..., h - 1.5 m (note 1)."""
    factor = height_factor(distance_m, user_height_m)
    excess = draw * (1.0 + factor) - 1.0  # where positive, it is uniform between 0 and C
    if excess <= 0.0:
        return 1.0
    return 12.0 + 3.0 * math.floor(excess / factor * math.floor((user_height_m - 10.5) / 3.0))


@subroutine
def los_path_loss_db(distance_m: float, log_d: float, rise_m: float, breakpoint_m: float) -> float:
    """Return the loss with a line of sight (table 7.4.1-1), less 20 log10(f / GHz).

    ``distance_m`` is along the ground, and ``log_d`` is log10 of the direct distance in metres.
    """
    if distance_m <= breakpoint_m:
        return 28.0 + 22.0 * log_d
    return 28.0 + 40.0 * log_d - math.log(breakpoint_m**2 + rise_m**2) * (9.0 / math.log(10.0))


@subroutine
def nlos_path_loss_db(log_d: float, user_height_m: float) -> float:
    """Return the same with no line of sight, before it is raised to at least the loss with one."""
    return 13.54 + 39.08 * log_d - 0.6 * (user_height_m - 1.5)


@subroutine
def breakpoint_distance_m(
    frequency_ghz: float, site_height_m: float, user_height_m: float, environment_m: float
) -> float:
    """Return the distance past which the ground reflection steepens the loss (note 1)."""
    clearance_m2 = (site_height_m - environment_m) * (user_height_m - environment_m)
    return abs(4.0 * clearance_m2 * frequency_ghz * (1 / LIGHT_M_NS))


def draw_path_loss(scenario: PropagationParameters, paths: PathGeometry, rng: DropRng) -> PathLoss:
    """Draw who is indoors, who sees a site, and each path's shadowing."""
    shape, frequency_ghz = paths.distance_m.shape, scenario.frequency_mhz / 1000
    users = penetration.draw_user_states(scenario, shape[2], _DEEPEST_M, rng)
    loss_db, draws = rng.normal(*shape[1:]), line_of_sight_draws(paths, rng)
    # NumPy's logarithm uses vector instructions, and a compiled loop's does not.
    log_d = np.square(paths.distance_m)
    log_d += np.square(paths.site_height_m - users.height_m)
    np.log10(log_d, out=log_d)
    log_d *= 0.5
    of_users = np.concatenate(
        [
            users.height_m,
            users.depth_m,
            20 * np.log10(frequency_ghz) + users.penetration_db,
            penetration.shadowing_sigma_db(
                scenario, users, _LOS_SHADOWING_DB, _INDOOR_SHADOWING_DB
            ),
            penetration.shadowing_sigma_db(
                scenario, users, _NLOS_SHADOWING_DB, _INDOOR_SHADOWING_DB
            ),
        ],
        axis=1,
    )
    has_los, site_height_m = np.empty(shape, bool), np.broadcast_to(paths.site_height_m, shape)
    _fill_losses(
        paths.distance_m, log_d, site_height_m, frequency_ghz, of_users, draws, loss_db, has_los
    )
    return with_summed_sites(PathLoss(loss_db, users.height_m, has_los, users.is_indoors), paths)


@compiled
def _fill_losses(
    distances_m: FloatArray,
    logs_d: FloatArray,
    site_heights_m: FloatArray,
    frequency_ghz: float,
    of_users: FloatArray,
    draws: FloatArray,
    loss_db: FloatArray,
    has_los: NDArray[np.bool_],
) -> None:
    """Turn ``loss_db``, which arrives holding standard normal draws, into each link's loss."""
    for drop in range(loss_db.shape[0]):
        for u in range(loss_db.shape[2]):
            height_m, depth_m, own_db, los_sigma_db, nlos_sigma_db = of_users[drop, :, u]
            reach_m = _LOS_REACH_M if height_m > 13.0 else _LOW_LOS_REACH_M
            tallest_m = max(height_m - 1.5, 12.0) if height_m > 13.0 else 1.0  # of environments
            for site in range(loss_db.shape[1]):
                distance_m, log_d = distances_m[drop, site, u], logs_d[drop, site, u]
                site_m = site_heights_m[drop, site, u]
                draw, outdoor_m = draws[drop, site, u], distance_m - depth_m
                is_los = draw * outdoor_m < reach_m and draw < los_probability(outdoor_m, height_m)
                median_db, sigma_db = nlos_path_loss_db(log_d, height_m), nlos_sigma_db
                earliest_m = breakpoint_distance_m(frequency_ghz, site_m, height_m, tallest_m)
                if is_los or site_m <= tallest_m or min(distance_m, earliest_m) < _NLOS_PREVAILS_M:
                    # The draw's far digits are independent of its first, and serve as a second.
                    second_draw = draw * 2.0**26 - math.floor(draw * 2.0**26)
                    around_m = environment_height_m(distance_m, height_m, second_draw)
                    breakpoint_m = breakpoint_distance_m(frequency_ghz, site_m, height_m, around_m)
                    los_db = los_path_loss_db(distance_m, log_d, site_m - height_m, breakpoint_m)
                    median_db = los_db if is_los else max(los_db, median_db)
                    sigma_db = los_sigma_db if is_los else sigma_db
                has_los[drop, site, u] = is_los
                loss_db[drop, site, u] = median_db + own_db - sigma_db * loss_db[drop, site, u]


def spread_statistics(
    scenario: PropagationParameters, paths: PathGeometry, loss: PathLoss
) -> SpreadStatistics:
    """Return the spreads of tables 7.5-6 and 7.5-7."""
    log_f = np.log10(max(scenario.frequency_mhz / 1000, 6.0))
    above_m, states = loss.user_height_m - 1.5, [loss.is_indoors, loss.has_los]
    log_zsd = np.where(loss.has_los, 0.75, 0.90) - 2.1e-3 * paths.distance_m - 0.01 * above_m
    with_distance = np.maximum(paths.distance_m, 25.0) ** (0.208 * log_f - 0.782)
    upwards_deg = with_distance * 10 ** (2.03 - 0.13 * log_f - 0.07 * above_m)
    return SpreadStatistics(
        log_asd_mean=np.select(states, [1.25, 1.06 + 0.1114 * log_f], 1.5 - 0.1144 * log_f),
        log_asd_sigma=np.where(loss.is_indoors, 0.42, 0.28),
        log_zsd_mean=np.maximum(-0.5, log_zsd),
        log_zsd_sigma=np.where(loss.has_los, 0.40, 0.49),
        zod_offset_deg=7.66 * log_f - 5.96 - upwards_deg,
    )


def release_19_spread_statistics(
    scenario: PropagationParameters, paths: PathGeometry, loss: PathLoss
) -> SpreadStatistics:
    """Return the same with the narrower azimuth spreads of Release 19."""
    states = [loss.is_indoors, loss.has_los]
    return spread_statistics(scenario, paths, loss)._replace(
        log_asd_mean=np.select(states, [0.58, 0.92], 1.09),
        log_asd_sigma=np.select(states, [0.70, 0.31], 0.44),
    )


UMA = PathLossModel(
    "3gpp-uma",
    draw_path_loss,
    keys=penetration.KEYS,
    frequency_mhz=(500.0, 100_000.0),
    user_height_m=penetration.FLOOR_HEIGHTS_M,
    distance_m=(10.0, 5000.0),
    needs_its_user_heights=True,
    nominal_site_height_m=25.0,
    spreads={"3gpp": spread_statistics, "3gpp-r19": release_19_spread_statistics},
)
