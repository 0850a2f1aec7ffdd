"""The rural macro-cell (RMa) model of 3GPP TR 38.901, clause 7.4."""

import numpy as np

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
from patterncraft.network.rng import DropRng
from patterncraft.units import FloatArray

_BUILDING_HEIGHT_M, _STREET_WIDTH_M = 5.0, 20.0
_DEEPEST_M = 10.0
_NEAR_LOS_SHADOWING_DB, _FAR_LOS_SHADOWING_DB, _NLOS_SHADOWING_DB = 4.0, 6.0, 8.0


def los_probability(outdoor_distance_m: FloatArray) -> FloatArray:
    """Return the probability of a line of sight (table 7.4.2-1)."""
    return np.exp(-np.maximum(outdoor_distance_m - 10.0, 0.0) / 1000.0)


def breakpoint_distance_m(
    frequency_ghz: float, site_height_m: FloatArray, user_height_m: FloatArray | float
) -> FloatArray:
    """Return the distance past which the ground reflection steepens the loss (note 5)."""
    return 2 * np.pi * site_height_m * user_height_m * frequency_ghz / penetration.LIGHT_M_NS


def path_loss_db(
    frequency_ghz: float, paths: PathGeometry, user_height_m: FloatArray | float
) -> tuple[FloatArray, FloatArray]:
    """Return the median loss with a line of sight, and without one (table 7.4.1-1)."""
    building_m, site_m = _BUILDING_HEIGHT_M, paths.site_height_m
    direct_m = np.sqrt(paths.distance_m**2 + (site_m - user_height_m) ** 2)
    breakpoint_m = breakpoint_distance_m(frequency_ghz, site_m, user_height_m)
    near_m = np.where(paths.distance_m <= breakpoint_m, direct_m, breakpoint_m)
    log_d, log_near, log_h = np.log10(direct_m), np.log10(near_m), np.log10(site_m)
    los_db = (
        20 * np.log10(40 * np.pi * frequency_ghz / 3)
        + (20 + min(0.03 * building_m**1.72, 10)) * log_near
        - min(0.044 * building_m**1.72, 14.77)
        + 0.002 * np.log10(building_m) * near_m
        + 40 * (log_d - log_near)
    )
    nlos_db = (
        161.04
        - 7.1 * np.log10(_STREET_WIDTH_M)
        + 7.5 * np.log10(building_m)
        - (24.37 - 3.7 * (building_m / site_m) ** 2) * log_h
        + 20 * np.log10(frequency_ghz)
        - (3.2 * np.log10(11.75 * user_height_m) ** 2 - 4.97)
        + (43.42 - 3.1 * log_h) * (log_d - 3)
    )
    return los_db, np.maximum(los_db, nlos_db)


def draw_path_loss(scenario: PropagationParameters, paths: PathGeometry, rng: DropRng) -> PathLoss:
    """Draw who is indoors, who sees a site, and each path's shadowing."""
    shape, frequency_ghz = paths.distance_m.shape[1:], scenario.frequency_mhz / 1000
    users = penetration.draw_user_states(scenario, shape[1], _DEEPEST_M, rng)
    deviation = rng.normal(*shape)
    has_los = line_of_sight_draws(paths, rng) < los_probability(paths.distance_m - users.depth_m)
    median_db = np.where(has_los, *path_loss_db(frequency_ghz, paths, users.height_m))
    breakpoint_m = breakpoint_distance_m(frequency_ghz, paths.site_height_m, users.height_m)
    los_db = np.where(
        paths.distance_m <= breakpoint_m, _NEAR_LOS_SHADOWING_DB, _FAR_LOS_SHADOWING_DB
    )
    outdoor_db = np.where(has_los, los_db, _NLOS_SHADOWING_DB)
    sigma_db = penetration.shadowing_sigma_db(scenario, users, outdoor_db, _NLOS_SHADOWING_DB)
    loss_db = median_db + users.penetration_db - sigma_db * deviation
    return with_summed_sites(PathLoss(loss_db, users.height_m, has_los, users.is_indoors), paths)


def spread_statistics(
    _scenario: PropagationParameters, paths: PathGeometry, loss: PathLoss
) -> SpreadStatistics:
    """Return the spreads of tables 7.5-6 and 7.5-9."""
    distance_m, height_term = paths.distance_m, 0.01 * (loss.user_height_m - 1.5)
    states, outdoor_los = [loss.is_indoors, loss.has_los], loss.has_los & ~loss.is_indoors
    at_street_level = np.where(outdoor_los, 0.22 - 17e-5 * distance_m, 0.28 - 19e-5 * distance_m)
    return SpreadStatistics(
        log_asd_mean=np.select(states, [0.67, 0.90], 0.95),
        log_asd_sigma=np.select(states, [0.18, 0.38], 0.45),
        log_zsd_mean=np.maximum(-1.0, at_street_level - height_term),
        log_zsd_sigma=np.where(outdoor_los, 0.34, 0.30),
        zod_offset_deg=np.degrees(np.arctan(31.5 / distance_m) - np.arctan(33.5 / distance_m)),
    )


RMA = PathLossModel(
    "3gpp-rma",
    draw_path_loss,
    keys=penetration.KEYS,
    frequency_mhz=(500.0, 30_000.0),
    site_height_m=(10.0, 150.0),
    user_height_m=(1.0, 10.0),
    distance_m=(10.0, 5000.0),
    spreads={"3gpp": spread_statistics},
)
