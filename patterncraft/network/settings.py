"""The choices by which a network is run: its setting, precoder, power control and pilot reuse."""

from typing import Literal, NamedTuple

Setting = Literal["omni", "secmd", "secmp", "compsec", "compomn"]
Precoder = Literal["mr", "zf"]
Power = Literal["upa", "cpa-pmf", "cpa-nmf", "dpa-pmf", "dpa-nmf", "cpa-pmf-exact", "dpa-pmf-exact"]
PilotReuse = Literal[1, 3]


class SettingRules(NamedTuple):
    association: Literal["all", "nearest", "strongest"]
    """Which of a cell's arrays serve a user."""
    isotropic: bool = False
    """An isotropic array has the antennas of all of a cell's sectors."""
    one_array_a_cell: bool = False
    sites_are_shared: bool = False
    """Whether the arrays that a site's cells have there are one physical array."""
    allows_handover: bool = True


SETTINGS: dict[Setting, SettingRules] = {
    "omni": SettingRules("all", isotropic=True, one_array_a_cell=True),
    "secmd": SettingRules("nearest", allows_handover=False),
    "secmp": SettingRules("strongest"),
    "compsec": SettingRules("all"),
    "compomn": SettingRules("all", isotropic=True, sites_are_shared=True, allows_handover=False),
}
