"""Path loss that the user states: a power law, or any function of the distance."""

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.errors import PatterncraftError
from patterncraft.network.propagation.model import PathGeometry, PathLossModel, with_shadowing
from patterncraft.network.propagation.parameters import PropagationParameters
from patterncraft.units import FloatArray


def log_distance_loss_db(
    distance_m: ArrayLike, at_1km_db: FloatArray | float, exponent: FloatArray | float
) -> FloatArray:
    """Return ``at_1km_db + 10 exponent log10(d / 1 km)``."""
    loss_db = 10 * exponent * np.log10(distance_m)
    loss_db += at_1km_db - 30 * exponent
    return loss_db


def _stated_loss_db(scenario: PropagationParameters, paths: PathGeometry) -> FloatArray:
    return log_distance_loss_db(
        paths.distance_m, scenario.path_loss_1km_db, scenario.path_loss_exponent
    )


def function_loss_db(scenario: PropagationParameters, distance_m: FloatArray) -> FloatArray:
    """Return what the user's function gives, once it has been checked."""
    assert scenario.path_loss_function is not None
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


LOG_DISTANCE = PathLossModel(
    "log-distance", with_shadowing(_stated_loss_db), ("path_loss_1km_db", "path_loss_exponent")
)
FUNCTION = PathLossModel(
    "function", with_shadowing(lambda scenario, paths: function_loss_db(scenario, paths.distance_m))
)
