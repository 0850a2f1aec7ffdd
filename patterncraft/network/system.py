"""A way of running the network: its setting, precoder, power control and pilot reuse, as data."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.network.scenario import Scenario
from patterncraft.network.topology.layout import Layout, hexagonal_layout
from patterncraft.schema import EntryError
from patterncraft.units import FloatArray

Setting = Literal["omni", "secmd", "secmp", "compsec", "compomn"]
Precoder = Literal["mr", "zf"]
Power = Literal["upa", "cpa-pmf", "cpa-nmf", "dpa-pmf", "dpa-nmf", "cpa-pmf-exact", "dpa-pmf-exact"]
PilotReuse = Literal[1, 3]
Association = Literal["all", "nearest", "strongest"]


class SettingRules(NamedTuple):
    arrays_per_cell: int
    antenna_multiple: int
    association: Association
    isotropic: bool
    sites_are_shared: bool = False


SETTINGS: dict[Setting, SettingRules] = {
    "omni": SettingRules(1, 3, "all", isotropic=True),
    "secmd": SettingRules(3, 1, "nearest", isotropic=False),
    "secmp": SettingRules(3, 1, "strongest", isotropic=False),
    "compsec": SettingRules(3, 1, "all", isotropic=False),
    "compomn": SettingRules(3, 3, "all", isotropic=True, sites_are_shared=True),
}


@dataclass(frozen=True)
class System:
    """Everything about the network that stays the same from drop to drop."""

    scenario: Scenario
    setting: Setting = "secmp"
    precoder: Precoder = "mr"
    power: Power = "dpa-pmf"
    pilot_reuse: PilotReuse = 3

    def __post_init__(self) -> None:
        scenario = self.scenario
        if self.pilots >= scenario.coherence_samples:
            raise EntryError(
                f"users_per_cell={scenario.users_per_cell} with pilot reuse {self.pilot_reuse} "
                f"needs {self.pilots} pilots, which leaves none of the coherence_samples="
                f"{scenario.coherence_samples} for data. Lower the first or raise the second."
            )
        # SecMD keeps to an even split when users are placed by sector. Otherwise one array can be
        # asked to serve a whole cell.
        most_pilots = scenario.users_per_cell * int(self.nulled_groups.sum(axis=-1).max())
        if self.setting == "secmd" and scenario.placement == "sector":
            most_pilots = sum(divmod(most_pilots, 3))
        if self.precoder == "zf" and self.antennas <= most_pilots:
            raise EntryError(
                f"Zero-forcing (zf) needs more antennas than the {most_pilots} pilots that one "
                f"{self.setting} array may serve. Set antennas_per_array to at least "
                f"{most_pilots // self.rules.antenna_multiple + 1}, lower users_per_cell, or "
                "use the mr precoder."
            )

    @property
    def rules(self) -> SettingRules:
        return SETTINGS[self.setting]

    @property
    def layout(self) -> Layout:
        return hexagonal_layout(
            self.scenario.rings,
            self.scenario.cell_radius_m,
            central_sites=self.rules.arrays_per_cell == 1,
        )

    @property
    def users(self) -> int:
        return self.layout.cells * self.scenario.users_per_cell

    @property
    def antennas(self) -> int:
        return self.scenario.antennas_per_array * self.rules.antenna_multiple

    @property
    def budget(self) -> float:
        """An array's share of the site's power."""
        return 1.0 / self.rules.arrays_per_cell

    @property
    def is_coordinated(self) -> bool:
        """Whether several arrays serve each user."""
        return self.rules.arrays_per_cell > 1 and self.rules.association == "all"

    @property
    def is_decentralized(self) -> bool:
        return self.power.startswith("dpa")

    @property
    def has_closed_form(self) -> bool:
        """Whether power control needs no solver. For a lone array, plain PMF is already exact."""
        is_exact_comp = self.power.endswith("exact") and self.is_coordinated
        return not (self.power.endswith("nmf") or is_exact_comp)

    @property
    def pilots(self) -> int:
        return self.scenario.users_per_cell * self.pilot_reuse

    @property
    def downlink_snr(self) -> float:
        """The site's power over the noise power, rho_dl."""
        return 10 ** ((self.scenario.bs_power_dbm - self.scenario.noise_dbm) / 10)

    @property
    def pilot_snr(self) -> float:
        """A pilot's energy over the noise power, rho_ul tau_p."""
        return self.pilots * 10 ** ((self.scenario.ue_power_dbm - self.scenario.noise_dbm) / 10)

    @cached_property
    def pilot_group(self) -> NDArray[np.intp]:
        """Each cell's set of pilots, as (cells,)."""
        return self.layout.pilot_reuse_group % self.pilot_reuse

    @cached_property
    def nulled_groups(self) -> NDArray[np.bool_]:
        """The pilot groups that each physical array serves, as (cells, arrays, groups)."""
        arrays = self.rules.arrays_per_cell
        served = np.repeat(self.pilot_group, arrays)[:, None] == np.arange(self.pilot_reuse)
        if self.rules.sites_are_shared:
            site = self.layout.array_site
            served = (site[:, None] == site) @ served
        return served.reshape(-1, arrays, self.pilot_reuse)

    def rate_mbps(self, sinr: ArrayLike) -> FloatArray:
        """Return the achievable rate, (tau_dl / tau_c) W log2(1 + SINR)."""
        scenario = self.scenario
        data_share = scenario.downlink_share * (1 - self.pilots / scenario.coherence_samples)
        return np.log1p(sinr) * float(data_share * scenario.bandwidth_mhz / np.log(2))
