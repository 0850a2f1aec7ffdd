"""The named scenarios, each with its own defaults for a run."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from patterncraft.network.scenario import Scenario

BASELINE_TILT_DEG = 9.0


@dataclass(frozen=True)
class Preset:
    values: Mapping[str, Any]
    """Where it differs from the ``paper`` scenario."""
    run_defaults: Mapping[str, Any] = field(default_factory=dict)
    """The study keys whose defaults it changes."""
    baseline_elements: int | None = None
    """How tall the antenna to beat is, if the preset has one."""

    def baseline(self, scenario: Scenario) -> str | None:
        """Return the spec of the antenna to beat, whose elevation beam a lone cut is given.

        A network's own tilts add to every antenna's, so the baseline gives up as much of its own.
        Otherwise it would point at the ground, and anything would beat it.
        """
        if self.baseline_elements is None:
            return None
        tilt_deg = round(max(BASELINE_TILT_DEG - max(scenario.typical_tilt_deg, 0.0), 0.0), 1)
        name = f"3GPP column of {self.baseline_elements}"
        name += "" if tilt_deg == BASELINE_TILT_DEG else f" with {tilt_deg:g}° built in"
        column = f"3gpp:elements={self.baseline_elements},spacing_wavelengths=0.7"
        return f"{column},electrical_tilt_deg={tilt_deg:g},name={name}"


def _three_sectors_of(sector_dbm: float) -> float:
    return sector_dbm + 10 * math.log10(3)


def _deployed(precoder: str, elements: int, **values: Any) -> Preset:
    """Return a network as operators build them, after TR 38.901 tables 7.2-1 and 7.2-3."""
    shared = {
        "layout": "hexagonal",
        "geometry": "3d",
        "angular_spread": "3gpp",
        "users_per_cell": 30,
        "noise_figure_db": 7.0,
        "min_distance_m": 35.0,
        "high_loss_share": 0.2,
    }
    # Max-min power would spend a whole array on one user deep indoors.
    run_defaults = {"gain": "absolute", "power": ("upa",), "precoder": (precoder,)}
    return Preset(shared | values, run_defaults, elements)


_URBAN_MACRO = {"propagation": "3gpp-uma", "site_distance_m": 500.0, "site_height_m": 25.0}
_MASSIVE_MIMO = {
    "frequency_mhz": 3500.0,
    "antennas_per_array": 32,
    "array_columns": 8,
    "streams_per_array": 8,
}
_PASSIVE = {"antennas_per_array": 4, "streams_per_array": 1, "bs_power_dbm": _three_sectors_of(46)}

PRESETS: dict[str, Preset] = {
    "paper": Preset({}),
    "urban": Preset({"cell_radius_m": 500.0, "shadowing_db": 8.0, "min_distance_m": 35.0}),
    "suburban": Preset({"cell_radius_m": 1500.0, "shadowing_db": 6.0, "city_correction_db": 0.0}),
    "3gpp-uma": Preset(  # the paper's layout, with TR 38.901 tables 7.2-1 and 7.8-1
        {
            "propagation": "3gpp-uma",
            "cell_radius_m": 500.0 / math.sqrt(3.0),
            "min_distance_m": 35.0,
            "site_height_m": 25.0,
            "frequency_mhz": 6000.0,
            "bs_power_dbm": _three_sectors_of(49),
            "placement": "cell",
        }
    ),
    "macro-urban": _deployed(
        "mr", 3, **_URBAN_MACRO, **_MASSIVE_MIMO, bs_power_dbm=_three_sectors_of(49)
    ),
    "micro-urban": _deployed(
        "mr",
        3,
        **_MASSIVE_MIMO,
        propagation="3gpp-umi",
        site_distance_m=200.0,
        site_height_m=10.0,
        min_distance_m=10.0,
        bs_power_dbm=_three_sectors_of(44),
    ),
    "passive-urban": _deployed("zf", 8, **_URBAN_MACRO, **_PASSIVE, frequency_mhz=1800.0),
    "passive-rural": _deployed(
        "zf",
        8,
        **_PASSIVE,
        propagation="3gpp-rma",
        frequency_mhz=800.0,
        site_distance_m=1732.0,
        site_height_m=35.0,
        indoor_share=0.5,
        high_loss_share=0.0,
        indoor_floors=False,
        in_car_share=1.0,
    ),
}
