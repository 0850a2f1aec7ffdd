"""The urban macro-cell (UMa) large-scale model of 3GPP TR 38.901, clause 7.4."""

import numpy as np
from numpy.typing import NDArray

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


def height_factor(distance_m: FloatArray, user_height_m: FloatArray) -> FloatArray:
    """Return C(d, h) of tables 7.4.1-1 and 7.4.2-1."""
    above = 0.1 * np.maximum(user_height_m - 13.0, 0.0) * (distance_m > 18.0)
    cubed_m3 = distance_m * distance_m * distance_m
    return above * np.sqrt(above) * 1.25e-6 * cubed_m3 * np.exp(distance_m * (-1 / 150))


def los_probability(outdoor_distance_m: FloatArray, user_height_m: FloatArray) -> FloatArray:
    """Return the probability of a line of sight (table 7.4.2-1)."""
    near = 18.0 / np.maximum(outdoor_distance_m, 18.0)
    at_street_level = near + np.exp(outdoor_distance_m * (-1 / 63)) * (1.0 - near)
    return at_street_level * (1.0 + height_factor(outdoor_distance_m, user_height_m))


def environment_height_m(
    distance_m: FloatArray, user_height_m: FloatArray, draw: FloatArray
) -> FloatArray:
    """Return 1 m with probability 1 / (1 + C), else one of 12, 15, ..., h - 1.5 m (note 1)."""
    factor = height_factor(distance_m, user_height_m)
    excess = draw * (1.0 + factor) - 1.0  # where positive, it is uniform between 0 and C
    share = excess / np.where(excess > 0.0, factor, 1.0)
    raised_m = 12.0 + 3.0 * np.floor(share * np.floor((user_height_m - 10.5) / 3.0))
    return np.where(excess > 0.0, raised_m, 1.0)


def los_path_loss_db(
    distance_m: FloatArray, log_d: FloatArray, rise_m: FloatArray, breakpoint_m: FloatArray
) -> FloatArray:
    """Return the loss with a line of sight (table 7.4.1-1), less 20 log10(f / GHz).

    ``distance_m`` is along the ground, and ``log_d`` is log10 of the direct distance in metres.
    """
    beyond_db = 40.0 * log_d - 9.0 * np.log10(breakpoint_m**2 + rise_m**2)
    return 28.0 + np.where(distance_m <= breakpoint_m, 22.0 * log_d, beyond_db)


def nlos_path_loss_db(log_d: FloatArray, user_height_m: FloatArray) -> FloatArray:
    """Return the same with no line of sight, before it is raised to at least the loss with one."""
    return 39.08 * log_d + (13.54 - 0.6 * (user_height_m - 1.5))


def breakpoint_distance_m(
    frequency_ghz: float,
    site_height_m: FloatArray,
    user_height_m: FloatArray,
    environment_m: FloatArray,
) -> FloatArray:
    """Return the distance past which the ground reflection steepens the loss (note 1)."""
    clearance_m2 = (site_height_m - environment_m) * (user_height_m - environment_m)
    return abs(clearance_m2 * (4.0 * frequency_ghz / LIGHT_M_NS))


def draw_path_loss(scenario: PropagationParameters, paths: PathGeometry, rng: DropRng) -> PathLoss:
    """Draw who is indoors, who sees a site, and each path's shadowing."""
    shape, frequency_ghz = paths.distance_m.shape[1:], scenario.frequency_mhz / 1000
    users = penetration.draw_user_states(scenario, shape[1], _DEEPEST_M, rng)
    deviation, draws = rng.normal(*shape), line_of_sight_draws(paths, rng)
    loss_db, has_los = median_loss_db(frequency_ghz, paths, users.height_m, users.depth_m, draws)
    los_sigma_db, nlos_sigma_db = (
        penetration.shadowing_sigma_db(scenario, users, outdoor_db, _INDOOR_SHADOWING_DB)
        for outdoor_db in (_LOS_SHADOWING_DB, _NLOS_SHADOWING_DB)
    )
    deviation *= np.where(has_los, los_sigma_db, nlos_sigma_db)
    loss_db += 20 * np.log10(frequency_ghz) + users.penetration_db
    loss_db -= deviation
    return with_summed_sites(PathLoss(loss_db, users.height_m, has_los, users.is_indoors), paths)


def median_loss_db(
    frequency_ghz: float,
    paths: PathGeometry,
    user_height_m: FloatArray,
    depth_m: FloatArray,
    draws: FloatArray,
) -> tuple[FloatArray, NDArray[np.bool_]]:
    """Return each path's loss less 20 log10(f / GHz), and whether it has a line of sight.

    The users' heights and depths indoors are (drops, 1, users). ``draws`` are uniform.
    """
    log_d = np.square(paths.distance_m)
    log_d += np.square(paths.site_height_m - user_height_m)
    np.log10(log_d, out=log_d)
    log_d *= 0.5
    loss_db, has_los = nlos_path_loss_db(log_d, user_height_m), np.zeros(log_d.shape, bool)

    at = np.flatnonzero(_may_need_los_formula(frequency_ghz, paths, user_height_m, depth_m, draws))
    _, sites, users = log_d.shape
    user = at // (sites * users) * users + at % users
    distance_m, height_m, draw = paths.distance_m.take(at), user_height_m.take(user), draws.take(at)
    site_m = paths.site_height_m
    site_m = site_m.ravel() if site_m.size == 1 else np.broadcast_to(site_m, log_d.shape).flat[at]
    is_los = draw < los_probability(distance_m - depth_m.take(user), height_m)
    # The draw's far digits are independent of its first, and serve as a second.
    second_draw = draw * 2.0**26 - np.floor(draw * 2.0**26)
    around_m = environment_height_m(distance_m, height_m, second_draw)
    breakpoint_m = breakpoint_distance_m(frequency_ghz, site_m, height_m, around_m)
    los_db = los_path_loss_db(distance_m, log_d.take(at), site_m - height_m, breakpoint_m)
    loss_db.put(at, np.where(is_los, los_db, np.maximum(los_db, loss_db.take(at))))
    has_los.put(at, is_los)
    return loss_db, has_los


def _may_need_los_formula(
    frequency_ghz: float,
    paths: PathGeometry,
    user_height_m: FloatArray,
    depth_m: FloatArray,
    draws: FloatArray,
) -> NDArray[np.bool_]:
    """Mark the few paths that may have a line of sight, or whose loss with one may be greater."""
    is_high, lowest_site_m = user_height_m > 13.0, paths.site_height_m.min()
    tallest_m = np.where(is_high, np.maximum(user_height_m - 1.5, 12.0), 1.0)  # of environments
    earliest_m = breakpoint_distance_m(frequency_ghz, lowest_site_m, user_height_m, tallest_m)
    breaks_early = (lowest_site_m <= tallest_m) | (earliest_m < _NLOS_PREVAILS_M)
    is_near = paths.distance_m < np.where(breaks_early, np.inf, _NLOS_PREVAILS_M)
    reach_m = np.where(is_high, _LOS_REACH_M, _LOW_LOS_REACH_M)
    return is_near | ((paths.distance_m - depth_m) * draws < reach_m)


def spread_statistics(
    scenario: PropagationParameters, paths: PathGeometry, loss: PathLoss
) -> SpreadStatistics:
    """Return the spreads of tables 7.5-6 and 7.5-7."""
    log_f = np.log10(max(scenario.frequency_mhz / 1000, 6.0))
    above_m = loss.user_height_m - 1.5
    outdoor_log_asd = np.where(loss.has_los, 1.06 + 0.1114 * log_f, 1.5 - 0.1144 * log_f)
    log_zsd = np.where(loss.has_los, 0.75, 0.90) - 2.1e-3 * paths.distance_m - 0.01 * above_m
    with_distance = np.maximum(paths.distance_m, 25.0) ** (0.208 * log_f - 0.782)
    upwards_deg = with_distance * 10 ** (2.03 - 0.13 * log_f - 0.07 * above_m)
    return SpreadStatistics(
        log_asd_mean=np.where(loss.is_indoors, 1.25, outdoor_log_asd),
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
