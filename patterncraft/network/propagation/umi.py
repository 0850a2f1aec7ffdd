"""The urban micro-cell street canyon (UMi) model of 3GPP TR 38.901, clause 7.4."""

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

_DEEPEST_M = 25.0
_LOS_SHADOWING_DB, _NLOS_SHADOWING_DB, _INDOOR_SHADOWING_DB = 4.0, 7.82, 7.0


def los_probability(outdoor_distance_m: FloatArray) -> FloatArray:
    """Return the probability of a line of sight (table 7.4.2-1)."""
    near = 18.0 / np.maximum(outdoor_distance_m, 18.0)
    return near + (1.0 - near) * np.exp(-outdoor_distance_m / 36.0)


def path_loss_db(
    frequency_ghz: float, paths: PathGeometry, user_height_m: FloatArray | float
) -> tuple[FloatArray, FloatArray]:
    """Return the median loss with a line of sight, and without one (table 7.4.1-1)."""
    rise_m = paths.site_height_m - user_height_m
    log_d, log_f = 0.5 * np.log10(paths.distance_m**2 + rise_m**2), np.log10(frequency_ghz)
    clearance_m2 = (paths.site_height_m - 1.0) * (user_height_m - 1.0)
    breakpoint_m = 4.0 * clearance_m2 * frequency_ghz / penetration.LIGHT_M_NS
    beyond_db = 40.0 * log_d - 9.5 * np.log10(breakpoint_m**2 + rise_m**2)
    los_db = 32.4 + 20.0 * log_f + np.where(paths.distance_m <= breakpoint_m, 21 * log_d, beyond_db)
    nlos_db = 22.4 + 35.3 * log_d + 21.3 * log_f - 0.3 * (user_height_m - 1.5)
    return los_db, np.maximum(los_db, nlos_db)


def draw_path_loss(scenario: PropagationParameters, paths: PathGeometry, rng: DropRng) -> PathLoss:
    """Draw who is indoors, who sees a site, and each path's shadowing."""
    shape = paths.distance_m.shape[1:]
    users = penetration.draw_user_states(scenario, shape[1], _DEEPEST_M, rng)
    deviation = rng.normal(*shape)
    has_los = line_of_sight_draws(paths, rng) < los_probability(paths.distance_m - users.depth_m)
    median_db = np.where(
        has_los, *path_loss_db(scenario.frequency_mhz / 1000, paths, users.height_m)
    )
    outdoor_db = np.where(has_los, _LOS_SHADOWING_DB, _NLOS_SHADOWING_DB)
    sigma_db = penetration.shadowing_sigma_db(scenario, users, outdoor_db, _INDOOR_SHADOWING_DB)
    loss_db = median_db + users.penetration_db - sigma_db * deviation
    return with_summed_sites(PathLoss(loss_db, users.height_m, has_los, users.is_indoors), paths)


def spread_statistics(
    scenario: PropagationParameters, paths: PathGeometry, loss: PathLoss
) -> SpreadStatistics:
    """Return the spreads of tables 7.5-6 and 7.5-8."""
    log_f = np.log10(1.0 + max(scenario.frequency_mhz / 1000, 2.0))
    distance_km, above_m = paths.distance_m / 1000, loss.user_height_m - paths.site_height_m
    states = [loss.is_indoors, loss.has_los]
    return SpreadStatistics(
        log_asd_mean=np.select(states, [1.25, 1.21 - 0.05 * log_f], 1.53 - 0.23 * log_f),
        log_asd_sigma=np.select(states, [0.42, 0.41], 0.33 + 0.11 * log_f),
        log_zsd_mean=np.where(
            loss.has_los,
            np.maximum(-0.21, 0.83 - 14.8 * distance_km + 0.01 * np.abs(above_m)),
            np.maximum(-0.5, 0.2 - 3.1 * distance_km + 0.01 * np.maximum(above_m, 0.0)),
        ),
        log_zsd_sigma=0.35,
        zod_offset_deg=-(10**3.3) * np.maximum(paths.distance_m, 10.0) ** -1.5,
    )


UMI = PathLossModel(
    "3gpp-umi",
    draw_path_loss,
    keys=penetration.KEYS,
    frequency_mhz=(500.0, 100_000.0),
    user_height_m=penetration.FLOOR_HEIGHTS_M,
    distance_m=(10.0, 5000.0),
    needs_its_user_heights=True,
    nominal_site_height_m=10.0,
    spreads={"3gpp": spread_statistics},
)
