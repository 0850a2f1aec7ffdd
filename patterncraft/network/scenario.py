"""The values that describe a network."""

import math
from collections.abc import Callable, Collection
from statistics import median
from typing import Annotated, Any, Literal, Self

from pydantic import Field, InstanceOf, model_validator

from patterncraft.errors import PatterncraftError
from patterncraft.network.propagation import registry
from patterncraft.network.propagation.parameters import PropagationParameters
from patterncraft.network.topology.sectors import SectorList
from patterncraft.schema import ANY_CASE, Count, Number, folded

MOST_SECTORS_PER_SITE = 12

_GREATEST_DISC_RADII = 0.75  # of the disc around a site that is kept free of users


class _ByIdentity:
    """A user's callable, made hashable as a scenario must be."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


class Scenario(PropagationParameters):
    """A network's geometry, radio and propagation. The defaults are the ``paper`` preset.

    The paper does not state the path-loss model, the shadowing or the placement of users. Those
    three defaults are inferred from its results.
    """

    layout: Annotated[Literal["paper", "hexagonal", "sites"], ANY_CASE] = "paper"
    rings: Count = Field(2, ge=1, le=5)
    site_distance_m: Annotated[Number, Field(ge=18, le=173_000)] | None = None
    cell_radius_m: Number = Field(1000.0, ge=10, le=100_000)
    sectors_per_site: Count = Field(3, ge=1, le=MOST_SECTORS_PER_SITE)
    sites: str | None = None
    """The spec of a site list. A study reads it into ``sector_list``."""
    sector_list: InstanceOf[SectorList] | None = Field(None, exclude=True)
    border_m: Annotated[Number, Field(ge=0)] | None = None

    users_per_cell: Count = Field(18, ge=1, le=1000)
    min_distance_m: Number = Field(50.0, ge=1)
    placement: Annotated[Literal["sector", "cell"], ANY_CASE] = "sector"
    attachment: Annotated[Literal["position", "strongest"], ANY_CASE] = "position"
    streams_per_array: Annotated[Count, Field(ge=1, le=1000)] | None = None

    antennas_per_array: Count = Field(100, ge=1, le=1_000_000)
    array_columns: Count = Field(1, ge=1, le=64)
    column_spacing_wavelengths: Number = Field(0.5, gt=0, le=4)
    geometry: Annotated[Literal["2d", "3d"], ANY_CASE] = "2d"
    downtilt_deg: Number = Field(0.0, ge=-90, le=90)
    boresight_offset_deg: Number = Field(0.0, ge=-180, le=180)
    pointing_error_deg: Number = Field(0.0, ge=0, le=180)

    bandwidth_mhz: Number = Field(20.0, ge=1e-3, le=10_000)
    bs_power_dbm: Number = Field(30.0, ge=-50, le=100)
    ue_power_dbm: Number = Field(23.0, ge=-50, le=100)
    noise_density_dbm_hz: Number = Field(-174.0, ge=-220, le=-100)
    noise_figure_db: Number = Field(9.0, ge=0, le=50)
    coherence_samples: Count = Field(420, ge=2)
    downlink_share: Number = Field(2 / 3, gt=0, le=1)

    @model_validator(mode="before")
    @classmethod
    def _fill_in(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Add the values that follow from others."""
        values = dict(given)
        if callable(function := values.get("propagation")):
            values |= {"propagation": "function", "path_loss_function": _ByIdentity(function)}
        if values.get("sector_list") is not None:
            values["layout"] = "sites"
        if folded(values.get("layout", "paper")) != "paper":
            values.setdefault("attachment", "strongest")
        return values

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        self._settle_radius()
        registry.check_propagation(self)
        self._check_layout()
        if self.downtilt_deg and self.geometry == "2d":
            raise PatterncraftError(
                "downtilt_deg has no effect on the azimuth-only model. Also set geometry=3d."
            )
        if self.antennas_per_array % self.array_columns:
            raise PatterncraftError(
                f"array_columns={self.array_columns} does not divide antennas_per_array="
                f"{self.antennas_per_array}. Change one, so that every column has as many antennas."
            )
        return self

    def _settle_radius(self) -> None:
        if self.site_distance_m is None:
            return
        radius_m = self.site_distance_m / math.sqrt(3.0)
        if "cell_radius_m" in self.model_fields_set and not math.isclose(
            radius_m, self.cell_radius_m
        ):
            raise PatterncraftError(
                "site_distance_m and cell_radius_m both set the size of the cells. Keep one."
            )
        vars(self)["cell_radius_m"] = radius_m

    def _check_layout(self) -> None:
        if self.layout == "sites" and self.sector_list is None:
            raise PatterncraftError("layout=sites needs a site list. Name it with sites=FILE.")
        if self.layout != "paper" and self.attachment == "position":
            raise PatterncraftError(
                "attachment=position is defined only in the paper's layout. Elsewhere users "
                "attach to the strongest sector, so leave it out."
            )
        if self.layout == "paper" and self.sectors_per_site != 3:
            raise PatterncraftError(
                f"sectors_per_site={self.sectors_per_site} is not possible in the paper's layout, "
                "which has three. Also set layout=hexagonal."
            )
        most_m = _GREATEST_DISC_RADII * self.typical_radius_m
        if self.min_distance_m > most_m:
            raise PatterncraftError(
                f"min_distance_m={self.min_distance_m:g} leaves no room for users in a cell with "
                f"a radius of {self.typical_radius_m:.4g} m. Set it to at most {int(most_m)}."
            )

    @property
    def typical_radius_m(self) -> float:
        """A cell's radius; for a site list, that of hexagons at the sites' spacing."""
        return (
            self.sector_list.spacing_m / math.sqrt(3.0) if self.sector_list else self.cell_radius_m
        )

    @property
    def site_heights_m(self) -> tuple[float, float]:
        """The heights of the lowest and the highest site."""
        heights_m = self.sector_list.heights_m if self.sector_list else [self.site_height_m]
        return float(min(heights_m)), float(max(heights_m))

    @property
    def typical_tilt_deg(self) -> float:
        """The tilt that the network adds to an antenna's: its own and its median sector's."""
        if self.sector_list is None or self.geometry == "2d":
            return self.downtilt_deg
        sectors = self.sector_list.sectors
        return self.downtilt_deg + median(s.downtilt_deg + s.electrical_tilt_deg for s in sectors)

    @property
    def noise_dbm(self) -> float:
        bandwidth_db_hz = 10 * math.log10(self.bandwidth_mhz * 1e6)
        return self.noise_density_dbm_hz + bandwidth_db_hz + self.noise_figure_db

    def at_frequency(self, frequency_mhz: float) -> Self:
        """Return the same network at another frequency. Its drops place the same users."""
        moved = self.model_copy(update={"frequency_mhz": frequency_mhz})
        registry.check_propagation(moved)
        return moved

    def unused_keys(self) -> dict[str, str]:
        """Return the values that play no part, each with the words that say why."""
        unused = registry.unused_keys(self)

        def because(why: str, *keys: str) -> None:
            unused.update(dict.fromkeys(keys, why))

        if self.sector_list:
            sizes = ("rings", "cell_radius_m", "site_distance_m", "sectors_per_site")
            because("with a site list", *sizes, "site_height_m", "layout")
            if all(sector.power_dbm is not None for sector in self.sector_list.sectors):
                because("when the site list gives each sector's power", "bs_power_dbm")
        else:
            because("without a site list", "sites", "border_m")
        if self.layout != "paper":
            because("outside the paper's layout, where users are uniform", "placement")
        if self.attachment == "position":
            because("without attachment=strongest", "streams_per_array")
        if self.array_columns == 1:
            because("with array_columns=1", "column_spacing_wavelengths")
        if self.geometry == "2d":
            because("with geometry=2d", "elevation_spread_deg", "downtilt_deg")
        return unused

    def warnings(self, chosen: Collection[str]) -> list[str]:
        """Return what is allowed but should be said. The user gave the ``chosen`` values."""
        found = [
            f"{key} has no effect {why}."
            for key, why in self.unused_keys().items()
            if key in chosen
        ]
        if self.propagation == "log-distance" and "frequency_mhz" in chosen:
            found.append(
                "frequency_mhz does not change log-distance path loss; path_loss_1km_db does."
            )
        distances_m = self.min_distance_m, self.typical_radius_m
        return [*found, *registry.extrapolation_warnings(self, self.site_heights_m, distances_m)]


SCENARIO_KEYS = tuple(key for key, field in Scenario.model_fields.items() if not field.exclude)
