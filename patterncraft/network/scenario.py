"""The values that describe a network, and the named presets."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from patterncraft.errors import PatterncraftError
from patterncraft.schema import ANY_CASE, Count, InputModel, Number

PAPER_SHADOWING_DB = math.sqrt(8.0)

Share = Annotated[Number, Field(ge=0, le=1)]

_FREQUENCY_RANGES_MHZ = {"cost231": (1500.0, 2000.0), "3gpp-uma": (500.0, 100_000.0)}
_HEIGHT_RANGES_M = {
    "cost231": {"site_height_m": (30.0, 200.0), "user_height_m": (1.0, 10.0)},
    "3gpp-uma": {"site_height_m": (25.0, 25.0)},
}
_USED_ONLY_BY = {
    "city_correction_db": "cost231",
    "path_loss_1km_db": "log-distance",
    "path_loss_exponent": "log-distance",
    "indoor_share": "3gpp-uma",
    "high_loss_share": "3gpp-uma",
}


class _ByIdentity:
    """A user's callable, made hashable as a scenario must be."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


class Scenario(InputModel):
    """A network's geometry, radio and propagation. The defaults are the ``paper`` preset.

    The paper does not state the path-loss model, the shadowing or the placement of users. Those
    three defaults are inferred from its results.
    """

    rings: Count = Field(2, ge=1, le=5)
    cell_radius_m: Number = Field(1000.0, ge=10, le=100_000)
    users_per_cell: Count = Field(18, ge=1, le=1000)
    min_distance_m: Number = Field(50.0, ge=1)
    placement: Annotated[Literal["sector", "cell"], ANY_CASE] = "sector"

    antennas_per_array: Count = Field(100, ge=1, le=1_000_000)
    geometry: Annotated[Literal["2d", "3d"], ANY_CASE] = "2d"
    site_height_m: Number = Field(30.0, gt=1, le=1000)
    user_height_m: Number = Field(1.5, gt=1e-3, le=1000)
    downtilt_deg: Number = Field(0.0, ge=-90, le=90)
    boresight_offset_deg: Number = Field(0.0, ge=-180, le=180)
    pointing_error_deg: Number = Field(0.0, ge=0, le=180)

    frequency_mhz: Number = Field(1900.0, gt=0, le=1e6)
    bandwidth_mhz: Number = Field(20.0, ge=1e-3, le=10_000)
    bs_power_dbm: Number = Field(30.0, ge=-50, le=100)
    ue_power_dbm: Number = Field(23.0, ge=-50, le=100)
    noise_density_dbm_hz: Number = Field(-174.0, ge=-220, le=-100)
    noise_figure_db: Number = Field(9.0, ge=0, le=50)
    coherence_samples: Count = Field(420, ge=2)
    downlink_share: Number = Field(2 / 3, gt=0, le=1)

    propagation: Annotated[Literal["cost231", "log-distance", "3gpp-uma", "function"], ANY_CASE] = (
        "cost231"
    )
    shadowing_db: Annotated[Number, Field(ge=0, le=20)] | None = None
    """Standard deviation. None means the model's own: 4, 6 and 7 dB in UMa, else 2.83 dB."""
    city_correction_db: Number = Field(3.0, ge=-50, le=50)
    path_loss_1km_db: Number = Field(128.1, ge=40, le=250)
    path_loss_exponent: Number = Field(3.76, ge=1, le=8)
    indoor_share: Share = 0.8
    high_loss_share: Share = 0.5
    path_loss_function: Callable[..., Any] | None = Field(None, exclude=True)
    """From Python: loss in dB for an array of ground distances in metres."""

    @model_validator(mode="before")
    @classmethod
    def _take_function(cls, values: dict[str, Any]) -> dict[str, Any]:
        if callable(function := values.get("propagation")):
            return {
                **values,
                "propagation": "function",
                "path_loss_function": _ByIdentity(function),
            }
        return values

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.min_distance_m > 0.75 * self.cell_radius_m:
            raise PatterncraftError(
                f"min_distance_m={self.min_distance_m:g} leaves no room for users in a cell with "
                f"cell_radius_m={self.cell_radius_m:g}. Set it to at most "
                f"{0.75 * self.cell_radius_m:g}."
            )
        low_mhz, high_mhz = _FREQUENCY_RANGES_MHZ.get(self.propagation, (0.0, math.inf))
        if not low_mhz <= self.frequency_mhz <= high_mhz:
            raise PatterncraftError(
                f"frequency_mhz={self.frequency_mhz:g} is outside the {low_mhz:g} to {high_mhz:g} "
                f"MHz for which the {self.propagation} path-loss model holds. Choose another: "
                "propagation=3gpp-uma (500 to 100000 MHz) or propagation=log-distance."
            )
        if self.downtilt_deg and self.geometry == "2d":
            raise PatterncraftError(
                "downtilt_deg has no effect on the azimuth-only model. Also set geometry=3d."
            )
        if (self.propagation == "function") != (self.path_loss_function is not None):
            raise PatterncraftError(
                "A path-loss function can be given only from Python, as propagation=my_function."
            )
        if self.propagation == "3gpp-uma" and not 1.5 <= self.user_height_m <= 22.5:
            raise PatterncraftError("The 3gpp-uma model needs user_height_m from 1.5 to 22.5.")
        return self

    @property
    def noise_dbm(self) -> float:
        bandwidth_db_hz = 10 * math.log10(self.bandwidth_mhz * 1e6)
        return self.noise_density_dbm_hz + bandwidth_db_hz + self.noise_figure_db

    def warnings(self) -> list[str]:
        """Return what is allowed but should be said: unused values and stretched models."""
        unused = [
            f"{key} has no effect with propagation={self.propagation}; only {model} uses it."
            for key, model in _USED_ONLY_BY.items()
            if model != self.propagation and self._is_changed(key)
        ]
        stretched = [
            f"{key}={getattr(self, key):g} is outside the range of the {self.propagation} "
            f"path-loss model ({low:g} to {high:g} m), which is extrapolated."
            for key, (low, high) in _HEIGHT_RANGES_M.get(self.propagation, {}).items()
            if not low <= getattr(self, key) <= high
        ]
        if self.propagation == "log-distance" and self._is_changed("frequency_mhz"):
            unused.append(
                "frequency_mhz does not change log-distance path loss; path_loss_1km_db does."
            )
        return unused + stretched

    def _is_changed(self, key: str) -> bool:
        return bool(getattr(self, key) != Scenario.model_fields[key].default)


SCENARIO_KEYS = tuple(key for key, field in Scenario.model_fields.items() if not field.exclude)

PRESETS: dict[str, dict[str, Any]] = {
    "paper": {},
    "urban": {"cell_radius_m": 500.0, "shadowing_db": 8.0, "min_distance_m": 35.0},
    "suburban": {"cell_radius_m": 1500.0, "shadowing_db": 6.0, "city_correction_db": 0.0},
    "3gpp-uma": {  # TR 38.901 tables 7.2-1 and 7.8-1; sites are 500 m apart
        "propagation": "3gpp-uma",
        "cell_radius_m": 500.0 / math.sqrt(3.0),
        "min_distance_m": 35.0,
        "site_height_m": 25.0,
        "frequency_mhz": 6000.0,
        "bs_power_dbm": 49.0 + 10 * math.log10(3),  # 49 dBm a sector
        "placement": "cell",
    },
}
