"""Users in buildings and cars, as all the models of TR 38.901 place them (clause 7.4.3)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.propagation.parameters import PropagationParameters
from patterncraft.network.rng import DropRng
from patterncraft.units import FloatArray, from_db, to_db

KEYS = ("indoor_share", "high_loss_share", "indoor_floors", "in_car_share")
FLOOR_HEIGHTS_M = (1.5, 22.5)
LIGHT_M_NS = 0.3  # the standard rounds the speed of light

_WALL_SIGMA_LOW_DB, _WALL_SIGMA_HIGH_DB = 4.4, 6.5
_INDOOR_LOSS_DB_M = 0.5
_CAR_LOSS_DB, _CAR_SIGMA_DB = 9.0, 5.0


class UserStates(NamedTuple):
    """What all of a user's paths share, as (drops, 1, users)."""

    is_indoors: NDArray[np.bool_]
    height_m: FloatArray
    depth_m: FloatArray
    penetration_db: FloatArray


def wall_loss_db(frequency_ghz: float) -> tuple[float, float]:
    """Return the outer wall's loss in the low-loss and high-loss models (table 7.4.3-2)."""
    glass, coated_glass, concrete = from_db(
        [-2 - 0.2 * frequency_ghz, -23 - 0.3 * frequency_ghz, -5 - 4 * frequency_ghz]
    )
    low_db, high_db = 5 - to_db([0.3 * glass + 0.7 * concrete, 0.7 * coated_glass + 0.3 * concrete])
    return low_db, high_db


def draw_user_states(
    scenario: PropagationParameters, users: int, deepest_m: float, rng: DropRng
) -> UserStates:
    """Draw who is indoors, on which floor and how deep, and who is in a car."""
    where, wall, storeys, floor, *depths = rng.uniform(6, 1, users).swapaxes(0, 1)
    indoors = where < scenario.indoor_share
    floor_height_m = 1.5 + 3.0 * np.floor(floor * np.floor(4 + 5 * storeys))
    high_loss = wall < scenario.high_loss_share
    low_db, high_db = wall_loss_db(scenario.frequency_mhz / 1000)
    wall_sigma_db = np.where(high_loss, _WALL_SIGMA_HIGH_DB, _WALL_SIGMA_LOW_DB)
    deviation = rng.normal(1, users)
    walls_db = np.where(high_loss, high_db, low_db) + wall_sigma_db * deviation
    depth_m = deepest_m * np.minimum(*depths) * indoors
    # An outdoor user has no use for its draws of a wall, so they serve for its car.
    car_db = (_CAR_LOSS_DB + _CAR_SIGMA_DB * deviation) * (wall < scenario.in_car_share)
    return UserStates(
        is_indoors=indoors,
        height_m=np.where(indoors & scenario.indoor_floors, floor_height_m, scenario.user_height_m),
        depth_m=depth_m,
        penetration_db=np.where(indoors, walls_db + _INDOOR_LOSS_DB_M * depth_m, car_db),
    )


def shadowing_sigma_db(
    scenario: PropagationParameters,
    users: UserStates,
    outdoor_db: FloatArray | float,
    indoor_db: float,
) -> FloatArray:
    """Return a model's standard deviation of shadowing, unless the scenario sets its own."""
    sigma_db = np.where(users.is_indoors, indoor_db, outdoor_db)
    return (
        sigma_db if scenario.shadowing_db is None else np.full_like(sigma_db, scenario.shadowing_db)
    )
