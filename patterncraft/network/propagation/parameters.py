"""The scenario values that path-loss models and angular spread read."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import Field

from patterncraft.schema import ANY_CASE, InputModel, Number

Share = Annotated[Number, Field(ge=0, le=1)]


class PropagationParameters(InputModel):
    """The part of a `Scenario` that describes the radio paths. docs/scenarios.md has each value."""

    propagation: Annotated[str, ANY_CASE] = "cost231"
    frequency_mhz: Number = Field(1900.0, gt=0, le=1e6)
    site_height_m: Number = Field(30.0, gt=1, le=1000)
    user_height_m: Number = Field(1.5, gt=1e-3, le=1000)
    shadowing_db: Annotated[Number, Field(ge=0, le=20)] | None = None
    """Standard deviation. None means the model's own: TR 38.901's in its models, else 2.83 dB."""

    city_correction_db: Number = Field(3.0, ge=-50, le=50)
    hata_area: Annotated[Literal["urban", "suburban", "open"], ANY_CASE] = "urban"
    path_loss_1km_db: Number = Field(128.1, ge=40, le=250)
    path_loss_exponent: Number = Field(3.76, ge=1, le=8)
    path_loss_function: Callable[..., Any] | None = Field(None, exclude=True)
    """From Python: loss in dB for an array of ground distances in metres."""

    indoor_share: Share = 0.8
    high_loss_share: Share = 0.5
    indoor_floors: bool = True
    in_car_share: Share = 0.0

    angular_spread: Annotated[Literal["none", "3gpp", "3gpp-r19"], ANY_CASE] = "none"
    azimuth_spread_deg: Number = Field(0.0, ge=0, le=180)
    elevation_spread_deg: Number = Field(0.0, ge=0, le=90)
