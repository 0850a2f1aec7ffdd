"""The simulated network in words, and the scenario values that took part in it."""

import math
from collections import Counter
from typing import Any

from patterncraft.errors import listed
from patterncraft.formats.spec.grammar import split_spec
from patterncraft.report.content import wording
from patterncraft.report.content.selection import View

_PATH_LOSS = {
    "cost231": "COST-231 Hata path loss",
    "hata": "Hata path loss",
    "log-distance": "log-distance path loss",
    "3gpp-uma": "3GPP urban macrocell (UMa) propagation",
    "3gpp-umi": "3GPP urban microcell (UMi) propagation",
    "3gpp-rma": "3GPP rural macrocell (RMa) propagation",
    "function": "path loss from a Python function",
}
_SERVING = {
    "omni": "one isotropic array in each cell",
    "secmd": "the nearest array",
    "secmp": "the strongest array",
    "compsec": "a cell's arrays together",
    "compomn": "a cell's arrays together, with isotropic antennas",
}
_PRECODERS = {"mr": "maximum-ratio precoding", "zf": "zero-forcing precoding"}
_FAIRNESS = {"pmf": "in each cell", "nmf": "over the network"}
_PLANNERS = {"cpa": "centrally", "dpa": "by each cell"}
_MODEL_OF_KEY_IN_FIRST_RELEASE = {
    "city_correction_db": "cost231",
    "path_loss_1km_db": "log-distance",
    "path_loss_exponent": "log-distance",
    "indoor_share": "3gpp-uma",
    "high_loss_share": "3gpp-uma",
}


def used_values(view: View, scenario: str) -> dict[str, Any]:
    """Return the values of a scenario that took part in the simulation."""
    values = view.record.scenarios[scenario]
    if network := view.record.networks.get(scenario):
        return {key: value for key, value in values.items() if key in network.keys_used}
    unused = {k for k, v in _MODEL_OF_KEY_IN_FIRST_RELEASE.items() if v != values["propagation"]}
    if values["geometry"] == "2d":
        unused.add("downtilt_deg")
    return {key: value for key, value in values.items() if key not in unused}


def network_sentence(view: View, scenario: str) -> str:
    """Say in one sentence the layout, band, power, antennas, users and propagation."""
    values = view.record.scenarios[scenario]
    used, model = used_values(view, scenario), values["propagation"]
    conditions = [_PATH_LOSS.get(model, f"{model} path loss")]
    if used.get("indoor_share"):
        conditions.append(f"{values['indoor_share']:.0%} of users indoors")
    if has_scattering(values):
        conditions.append("scattering")
    if values["geometry"] == "2d":
        conditions.append("azimuth patterns only")
    if values["downtilt_deg"]:
        conditions.append(f"{values['downtilt_deg']:g}° of downtilt added to every antenna")
    conditions.append("handover" if has_handover(view, scenario) else "no handover")
    return (
        f"{_layout(view, scenario)}, at {values['frequency_mhz']:g} MHz with "
        f"{values['bandwidth_mhz']:g} MHz of bandwidth, {_power(view, scenario)}, "
        f"{values['antennas_per_array']} antennas in each sector's array and "
        f"{values['users_per_cell']} users a {'cell' if view.is_paper(scenario) else 'site'}, "
        f"with {listed(conditions, len(conditions))}."
    )


def scheme_sentence(view: View) -> str:
    """Spell out each setting, precoder and power scheme of the study beside its short name."""

    def either(key: str, words: dict[str, str]) -> str:
        first = {getattr(each, key): each for each in view.verdicts}
        return " or ".join(f"{words[v]} ({wording.choices(first[v], [key])})" for v in first)

    powers = {each.power: _power_scheme(each.power) for each in view.verdicts}
    reuses = " or ".join(dict.fromkeys(str(each.pilot_reuse) for each in view.verdicts))
    return (
        f"Users are served by {either('setting', _SERVING)}, with "
        f"{either('precoder', _PRECODERS)}, {either('power', powers)} and pilot reuse {reuses}."
    )


def has_handover(view: View, scenario: str) -> bool:
    attachment = view.record.scenarios[scenario].get("attachment")
    return attachment == "strongest" or not view.is_paper(scenario)


def has_scattering(values: dict[str, Any]) -> bool:
    is_fixed = values.get("azimuth_spread_deg") or values.get("elevation_spread_deg")
    return bool(is_fixed) or values.get("angular_spread", "none") != "none"


def _layout(view: View, scenario: str) -> str:
    values, network = view.record.scenarios[scenario], view.record.networks.get(scenario)
    if network and network.sectors:
        file, _ = split_spec(values["sites"])
        return f"{network.sites} sites with {network.arrays} sectors from {file}"
    radius_m, height = values["cell_radius_m"], f"{values['site_height_m']:g} m high"
    if network is None or view.is_paper(scenario):
        cells = 3 * values["rings"] * (values["rings"] + 1) + 1
        return (
            f"{cells} hexagonal cells of radius {radius_m:.0f} m, each with three sectors that "
            f"face its centre from its corners, {height}"
        )
    return (
        f"{network.sites} sites of {wording.count(network.arrays // network.sites, 'sector')} on "
        f"a hexagonal grid, {math.sqrt(3) * radius_m:.0f} m apart and {height}"
    )


def _power(view: View, scenario: str) -> str:
    site_dbm = view.record.scenarios[scenario]["bs_power_dbm"]
    network = view.record.networks.get(scenario)
    if network and network.sectors:
        counts = Counter(sector.site for sector in network.sectors)
        powers_dbm = [
            site_dbm - 10 * math.log10(counts[each.site])
            if each.power_dbm is None
            else each.power_dbm
            for each in network.sectors
        ]
    else:
        sectors = (
            3 if network is None or view.is_paper(scenario) else network.arrays / network.sites
        )
        powers_dbm = [site_dbm - 10 * math.log10(sectors)]
    ends = dict.fromkeys(f"{dbm:.3g}" for dbm in (min(powers_dbm), max(powers_dbm)))
    if view.is_paper(scenario):
        return f"{site_dbm:.3g} dBm a cell ({''.join(ends)} dBm a sector)"
    return f"{' to '.join(ends)} dBm a sector"


def _power_scheme(power: str) -> str:
    if power == "upa":
        return "equal power for all users"
    planner, fairness, *_ = power.split("-")
    return f"max-min fair power {_FAIRNESS[fairness]}, planned {_PLANNERS[planner]}"
