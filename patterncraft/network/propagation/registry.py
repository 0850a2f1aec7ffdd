"""The one place where path-loss models register, and the checks of a scenario against them."""

from collections.abc import Iterator

from patterncraft.errors import PatterncraftError, listed, suggest
from patterncraft.network.propagation.hata import COST231, HATA
from patterncraft.network.propagation.log_distance import FUNCTION, LOG_DISTANCE
from patterncraft.network.propagation.model import PathLossModel, Range
from patterncraft.network.propagation.parameters import PropagationParameters
from patterncraft.network.propagation.penetration import FLOOR_HEIGHTS_M
from patterncraft.network.propagation.rma import RMA
from patterncraft.network.propagation.uma import UMA
from patterncraft.network.propagation.umi import UMI

MODELS = {model.name: model for model in (COST231, HATA, LOG_DISTANCE, UMA, UMI, RMA, FUNCTION)}


def model_of(scenario: PropagationParameters) -> PathLossModel:
    return MODELS[scenario.propagation]


def user_heights_m(scenario: PropagationParameters) -> Range:
    """Return the lowest and the highest that a user can stand."""
    has_floors = "indoor_floors" in model_of(scenario).keys and scenario.indoor_floors
    heights_m = [scenario.user_height_m, *(FLOOR_HEIGHTS_M if has_floors else ())]
    return min(heights_m), max(heights_m)


def check_propagation(scenario: PropagationParameters) -> None:
    """Refuse values that the chosen model cannot take."""
    name = scenario.propagation
    if name not in MODELS:
        raise PatterncraftError(f"propagation cannot be '{name}'. {suggest(name, MODELS)}")
    model = MODELS[name]
    if (model is FUNCTION) != (scenario.path_loss_function is not None):
        raise PatterncraftError(
            "A path-loss function can be given only from Python, as propagation=my_function."
        )
    low_mhz, high_mhz = model.frequency_mhz
    if not low_mhz <= scenario.frequency_mhz <= high_mhz:
        raise PatterncraftError(
            f"frequency_mhz={scenario.frequency_mhz:g} is outside the {low_mhz:g} to {high_mhz:g} "
            f"MHz for which the {name} path-loss model holds. {_models_at(scenario.frequency_mhz)}"
        )
    low_m, high_m = model.user_height_m
    if model.needs_its_user_heights and not low_m <= scenario.user_height_m <= high_m:
        raise PatterncraftError(f"The {name} model needs user_height_m from {low_m} to {high_m}.")
    spread = scenario.angular_spread
    if spread == "none":
        return
    if spread not in model.spreads:
        offering = listed(each.name for each in MODELS.values() if spread in each.spreads)
        raise PatterncraftError(
            f"angular_spread={spread} is defined only for the path loss of {offering}, not for "
            f"{name}. Set angular_spread=none, and for a fixed spread azimuth_spread_deg=15, say."
        )
    if scenario.azimuth_spread_deg or scenario.elevation_spread_deg:
        raise PatterncraftError(
            f"angular_spread={spread} draws a spread for each link, so a fixed one cannot be "
            "given too. Set angular_spread=none to use the fixed spread."
        )


def unused_keys(scenario: PropagationParameters) -> dict[str, str]:
    """Return the values that only other models read, each with the reason."""
    model = model_of(scenario)
    unused = {
        key: f"with propagation={model.name}; it is used only by "
        + listed(each.name for each in MODELS.values() if key in each.keys)
        for other in MODELS.values()
        for key in other.keys
        if key not in model.keys
    }
    if scenario.angular_spread != "none":
        why = f"with angular_spread={scenario.angular_spread}"
        unused |= dict.fromkeys(("azimuth_spread_deg", "elevation_spread_deg"), why)
    return unused


def extrapolation_warnings(
    scenario: PropagationParameters, site_heights_m: Range, distances_m: Range
) -> Iterator[str]:
    """Say where a network lies outside what its model was measured for."""
    model = model_of(scenario)
    for key, heights_m, (low_m, high_m) in (
        ("site_height_m", site_heights_m, model.site_height_m),
        ("user_height_m", (scenario.user_height_m,), model.user_height_m),
    ):
        if outside_m := [height_m for height_m in heights_m if not low_m <= height_m <= high_m]:
            yield (
                f"A {key.removesuffix('_height_m')} height of {outside_m[0]:g} m is outside the "
                f"range of the {model.name} path-loss model ({low_m:g} to {high_m:g} m), which is "
                "extrapolated."
            )
    highest_m = model.user_height_m[1]
    if scenario.user_height_m <= highest_m < user_heights_m(scenario)[1] and scenario.indoor_share:
        yield (
            f"Indoor users stand on floors up to {FLOOR_HEIGHTS_M[1]:g} m, and the {model.name} "
            f"path-loss model holds up to {highest_m:g} m. Set indoor_floors=false."
        )
    (nearest_m, farthest_m), (low_m, high_m) = distances_m, model.distance_m
    if nearest_m < low_m:
        yield (
            f"Users come within {nearest_m:g} m of a site, and the {model.name} path-loss model "
            f"starts at {low_m:g} m. It is extrapolated."
        )
    if farthest_m > high_m:
        yield (
            f"Users are up to {farthest_m / 1000:.3g} km from their nearest site, and the "
            f"{model.name} path-loss model ends at {high_m / 1000:g} km. It is extrapolated."
        )


def _models_at(frequency_mhz: float) -> str:
    fitting = [
        f"propagation={model.name}"
        for model in MODELS.values()
        if model is not FUNCTION
        and model.frequency_mhz[0] <= frequency_mhz <= model.frequency_mhz[1]
    ]
    text = f"At that frequency, choose {' or '.join(fitting)}."
    if UMA.frequency_mhz[0] <= frequency_mhz <= UMA.frequency_mhz[1]:
        text += " The presets macro-urban and passive-urban are whole networks that hold there."
    return text
