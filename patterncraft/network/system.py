"""A scenario run in one way: its layout, servers, places and pilots, as data."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.network.scenario import Scenario
from patterncraft.network.settings import (
    SETTINGS,
    PilotReuse,
    Power,
    Precoder,
    Setting,
    SettingRules,
)
from patterncraft.network.topology.hexagonal import hexagonal_layout
from patterncraft.network.topology.layout import Indices, Layout
from patterncraft.network.topology.site_list import site_list_layout
from patterncraft.schema import EntryError
from patterncraft.units import FloatArray


class Places(NamedTuple):
    """Where users can be served at one time, as (pilots, sharers). -1 pads the rows.

    With handover a place belongs to a server, which fills it in turns. Without, it belongs to a
    cell, and always holds the same user.
    """

    owner: Indices
    position: Indices  # among its owner's places
    cell: Indices


@lru_cache(maxsize=16)
def layout_of(scenario: Scenario, omni: bool) -> Layout:
    build = site_list_layout if scenario.layout == "sites" else hexagonal_layout
    return build(scenario, omni=omni)


@dataclass(frozen=True)
class System:
    """Everything about the network that stays the same from drop to drop."""

    scenario: Scenario
    setting: Setting = "secmp"
    precoder: Precoder = "mr"
    power: Power = "dpa-pmf"
    pilot_reuse: PilotReuse = 3

    def __post_init__(self) -> None:
        if self.has_handover and not self.rules.allows_handover:
            raise EntryError(
                f"The setting {self.setting} is defined by where a user stands in the paper's "
                "layout, and this network hands users to the strongest sector. Choose secmp (one "
                "sector serves a user) or compsec (a cell's sectors serve it together)."
            )
        if self.pilots >= self.scenario.coherence_samples:
            key = "streams_per_array" if self.has_handover else "users_per_cell"
            value = self.streams_per_array if self.has_handover else self.scenario.users_per_cell
            raise EntryError(
                f"{key}={value} with pilot reuse {self.pilot_reuse} needs {self.pilots} pilots, "
                f"which leaves none of the coherence_samples={self.scenario.coherence_samples} "
                "for data. Lower the first or raise the second."
            )
        if self.columns > 1 and (self.precoder == "zf" or not self.has_closed_form):
            what, instead = (
                ("zero-forcing (zf)", "the mr precoder")
                if self.precoder == "zf"
                else (f"the max-min solver of {self.power}", "upa, cpa-pmf or dpa-pmf")
            )
            raise EntryError(
                f"Correlation between an array's columns (array_columns={self.columns}) is not "
                f"defined for {what}. Use {instead}, or set array_columns=1, which takes all "
                "antennas to fade independently and flatters narrow beams."
            )
        if self.precoder == "zf":
            self._check_zero_forcing()

    def _check_zero_forcing(self) -> None:
        if self.has_handover:
            owner = self.layout.array_cell if self.serves_by_cell else slice(None)
            most_pilots = self.places_of_server[owner]
        else:
            same_array = self.physical_array[:, None] == self.physical_array
            in_group = self.pilot_group[self.layout.array_cell, None] == np.arange(self.pilot_reuse)
            most_pilots = self.scenario.users_per_cell * (same_array @ in_group).sum(axis=1)
            # SecMD keeps to an even split when users are placed by sector. Otherwise one array
            # can be asked to serve a whole cell.
            if self.setting == "secmd" and self.scenario.placement == "sector":
                most_pilots = most_pilots // 3 + most_pilots % 3
        if (self.antennas <= most_pilots).any():
            fewest = most_pilots * self.scenario.antennas_per_array // self.antennas + 1
            key = "streams_per_array" if self.has_handover else "users_per_cell"
            raise EntryError(
                f"Zero-forcing (zf) needs more antennas than the {most_pilots.max()} pilots that "
                f"one {self.setting} array may serve. Set antennas_per_array to at least "
                f"{fewest.max()}, lower {key}, or use the mr precoder."
            )

    @property
    def rules(self) -> SettingRules:
        return SETTINGS[self.setting]

    @cached_property
    def layout(self) -> Layout:
        return layout_of(self.scenario, self.rules.one_array_a_cell)

    @property
    def has_handover(self) -> bool:
        return self.scenario.attachment == "strongest"

    @property
    def antennas(self) -> Indices:
        """How many each array has."""
        layout = self.layout
        sectors = layout.cell_sectors[layout.array_cell] if self.rules.isotropic else 1
        return np.full(layout.arrays, self.scenario.antennas_per_array) * sectors

    @property
    def columns(self) -> int:
        """How many correlated columns an array has. Isotropic arrays fade independently."""
        return 1 if self.rules.isotropic else self.scenario.array_columns

    @property
    def physical_array(self) -> Indices:
        """A number for each array, which is the same for those that are one physical array."""
        layout = self.layout
        return layout.array_site if self.rules.sites_are_shared else np.arange(layout.arrays)

    @property
    def serves_by_cell(self) -> bool:
        """Whether a server is a whole cell, and not one array."""
        return self.rules.association == "all"

    @cached_property
    def server_first_array(self) -> Indices:
        """Where each server's arrays start, and where the last server's end."""
        layout = self.layout
        return layout.cell_first_array if self.serves_by_cell else np.arange(layout.arrays + 1)

    @cached_property
    def most_serving_arrays(self) -> int:
        return int(np.diff(self.server_first_array).max())

    @property
    def streams_per_array(self) -> int:
        """How many users a sector serves at one time, where there is handover."""
        sectors = self.layout.cell_sectors
        by_default = math.ceil(self.scenario.users_per_cell * len(sectors) / sectors.sum())
        return self.scenario.streams_per_array or by_default

    @property
    def places_of_server(self) -> Indices:
        layout = self.layout
        sectors = layout.cell_sectors if self.serves_by_cell else np.ones(layout.arrays, np.intp)
        return self.streams_per_array * sectors

    @property
    def is_decentralized(self) -> bool:
        return self.power.startswith("dpa")

    @property
    def has_closed_form(self) -> bool:
        """Whether power control needs no solver. For a lone array, plain PMF is already exact."""
        is_exact_comp = self.power.endswith("exact") and self.most_serving_arrays > 1
        return not (self.power.endswith("nmf") or is_exact_comp)

    @property
    def pilots_per_group(self) -> int:
        if self.has_handover:
            return self.streams_per_array * int(self.layout.cell_sectors.max())
        return self.scenario.users_per_cell

    @property
    def pilots(self) -> int:
        return self.pilots_per_group * self.pilot_reuse

    @property
    def pilot_group(self) -> Indices:
        """Each cell's set of pilots."""
        return self.layout.pilot_reuse_group % self.pilot_reuse

    @cached_property
    def places(self) -> Places:
        layout = self.layout
        if self.has_handover:
            counts, first_array = self.places_of_server, self.server_first_array[:-1]
            cell = layout.array_cell[first_array]
            first_pilot = self.streams_per_array * (first_array - layout.cell_first_array[cell])
        else:
            counts, cell = np.full(layout.cells, self.pilots_per_group), np.arange(layout.cells)
            first_pilot = np.zeros(layout.cells, np.intp)
        first_pilot = first_pilot + self.pilots_per_group * self.pilot_group[cell]
        owner = np.repeat(np.arange(len(counts)), counts)
        position = np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
        pilot = first_pilot[owner] + position
        order, sharers = pilot.argsort(kind="stable"), np.bincount(pilot, minlength=self.pilots)
        grid = np.full((3, self.pilots, sharers.max()), -1)
        is_place = np.arange(sharers.max()) < sharers[:, None]
        grid[:, is_place] = owner[order], position[order], cell[owner[order]]
        return Places(*grid)

    @cached_property
    def downlink_snr(self) -> float:
        """The site's power over the noise power, rho_dl."""
        return 10 ** ((self.scenario.bs_power_dbm - self.scenario.noise_dbm) / 10)

    @cached_property
    def pilot_snr(self) -> float:
        """A pilot's energy over the noise power, rho_ul tau_p."""
        return self.pilots * 10 ** ((self.scenario.ue_power_dbm - self.scenario.noise_dbm) / 10)

    def rate_mbps(self, sinr: ArrayLike) -> FloatArray:
        """Return the rate of a user who is always served, (tau_dl / tau_c) W log2(1 + SINR)."""
        scenario = self.scenario
        data_share = scenario.downlink_share * (1 - self.pilots / scenario.coherence_samples)
        return np.log1p(sinr) * float(data_share * scenario.bandwidth_mhz / np.log(2))
