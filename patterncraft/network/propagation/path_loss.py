"""Path loss and shadowing between sites and users."""

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.errors import PatterncraftError
from patterncraft.network.propagation import uma
from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import PAPER_SHADOWING_DB, Scenario
from patterncraft.units import FloatArray


def cost231_loss_db(
    distance_m: ArrayLike,
    frequency_mhz: float,
    site_height_m: float,
    user_height_m: float,
    city_correction_db: float,
) -> FloatArray:
    """Return COST-231 Hata path loss over a ground distance, continued below its 1 km limit."""
    log_f, log_h = np.log10(frequency_mhz), np.log10(site_height_m)
    user_gain_db = (1.1 * log_f - 0.7) * user_height_m - (1.56 * log_f - 0.8)
    at_1km_db = 46.3 + 33.9 * log_f - 13.82 * log_h - user_gain_db + city_correction_db
    return log_distance_loss_db(distance_m, at_1km_db, (44.9 - 6.55 * log_h) / 10)


def log_distance_loss_db(distance_m: ArrayLike, at_1km_db: float, exponent: float) -> FloatArray:
    """Return ``at_1km_db + 10 exponent log10(d / 1 km)``."""
    return (at_1km_db - 30 * exponent) + 10 * exponent * np.log10(distance_m)


def median_loss_db(scenario: Scenario, distance_m: FloatArray) -> FloatArray:
    """Return the loss of a model that depends on the ground distance alone."""
    if scenario.propagation == "cost231":
        return cost231_loss_db(
            distance_m,
            scenario.frequency_mhz,
            scenario.site_height_m,
            scenario.user_height_m,
            scenario.city_correction_db,
        )
    if scenario.path_loss_function is None:
        return log_distance_loss_db(
            distance_m, scenario.path_loss_1km_db, scenario.path_loss_exponent
        )
    try:
        loss_db = np.asarray(scenario.path_loss_function(distance_m.copy()), dtype=float)
    except (TypeError, ValueError) as error:
        raise PatterncraftError(
            f"The propagation function fails on an array of distances ({error}). Write it with "
            "NumPy, or wrap it in numpy.vectorize."
        ) from error
    if loss_db.shape != distance_m.shape or not ((loss_db > 1) & (loss_db < np.inf)).all():
        raise PatterncraftError(
            "The propagation function must take an array of distances in metres and return, in "
            "the same shape, finite path losses in dB: positive numbers such as 120."
        )
    return loss_db


def draw_path_loss_db(
    scenario: Scenario, distance_m: FloatArray, rng: DropRng
) -> tuple[FloatArray, FloatArray]:
    """Return the loss with shadowing (drops, sites, users) and users' heights (drops, 1, users)."""
    if scenario.propagation == "3gpp-uma":
        return uma.draw_path_loss_db(scenario, distance_m, rng)
    drops, sites, users = distance_m.shape
    sigma_db = PAPER_SHADOWING_DB if scenario.shadowing_db is None else scenario.shadowing_db
    loss_db = median_loss_db(scenario, distance_m) - sigma_db * rng.normal(sites, users)
    return loss_db, np.full((drops, 1, users), scenario.user_height_m)
