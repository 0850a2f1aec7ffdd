"""From a study's ``scenario`` and ``set`` keys to its scenarios, with their site lists read."""

import functools
import itertools
import math
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from patterncraft.errors import suggest
from patterncraft.formats.spec.grammar import join_spec, split_spec
from patterncraft.network.presets import PRESETS, Preset
from patterncraft.network.scenario import SCENARIO_KEYS, Scenario
from patterncraft.network.topology.sectors import Sector, SectorList
from patterncraft.schema import EntryError, Faults, KeyPath
from patterncraft.study.config.definition import Study, as_list

MOST_SCENARIOS = 1000

_SIZE_KEYS = {"cell_radius_m", "site_distance_m"}


class SiteFile(NamedTuple):
    spec: str
    sha256: str
    sectors: SectorList
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return Path(split_spec(self.spec)[0]).name


class NamedScenario(NamedTuple):
    name: str
    scenario: Scenario
    preset: Preset
    chosen_keys: frozenset[str]
    site_file: SiteFile | None
    places: dict[str, KeyPath]
    """Where in the study each of the user's own values stands."""


def resolve_scenarios(study: Study, folder: Path, faults: Faults) -> list[NamedScenario]:
    """Return every scenario, with each combination of the values listed under ``set``.

    Those that cannot be built are left out, and the reasons are added to ``faults``.
    """
    steps = {key: as_list(value) for key, value in study.set.items()}
    for key in [key for key, values in steps.items() if not values]:
        faults.add(f"{key} is an empty list. Give it a value.", ("set", key))
        del steps[key]
    if len(study.scenario) * math.prod(map(len, steps.values())) > MOST_SCENARIOS:
        faults.add(f"A study may hold at most {MOST_SCENARIOS} scenarios.", ("set",))
        return []
    read_sites = functools.cache(functools.partial(_read_sites, folder=folder))
    found: dict[str, NamedScenario] = {}
    for (place, entry), step in itertools.product(
        enumerate(study.scenario), itertools.product(*steps.values())
    ):
        path = ("scenario", place)
        with faults.gathered():
            named = _resolve(entry, dict(zip(steps, step, strict=True)), path, read_sites)
            stepped = (key for key in steps if len(steps[key]) > 1)
            label = ", ".join(
                [named.name, *(assignment(key, getattr(named.scenario, key)) for key in stepped)]
            )
            if named.site_file and label in found and found[label].site_file != named.site_file:
                label += f" (in {Path(split_spec(named.site_file.spec)[0]).parent.name})"
            if found.setdefault(label, named._replace(name=label)).scenario != named.scenario:
                faults.add(f"Two scenarios are called '{label}'. Give each a name.", path)
    return list(found.values())


def place_of_first_named(message: str, places: Mapping[str, KeyPath]) -> KeyPath:
    """Return the place to which a conflict between several keys is put down."""
    return next((places[word] for word in re.findall(r"\w+", message) if word in places), ())


def assignment(key: str, value: Any) -> str:
    """Return ``key=value`` for a reader. A file is named without its folder."""
    if key == "sites" and value:
        target, options = split_spec(value)
        value = join_spec(Path(target).name, options)
    elif isinstance(value, bool):
        value = str(value).lower()
    return f"{key}={value:g}" if isinstance(value, float) else f"{key}={value}"


def _resolve(
    entry: Any, changes: dict[str, Any], path: KeyPath, read_sites: Callable[[str], SiteFile]
) -> NamedScenario:
    own = dict(entry) if isinstance(entry, dict) else {"preset": entry}
    preset_name = str(own.pop("preset", "paper")).strip().lower()
    faults = Faults()
    if preset_name not in PRESETS:
        faults.add(
            f"There is no scenario preset or file '{preset_name}'. {suggest(preset_name, PRESETS)}",
            (*path, "preset"),
        )
    name, preset = str(own.pop("name", preset_name)), PRESETS.get(preset_name, PRESETS["paper"])
    values = layered(layered(preset.values, own), changes)
    places: dict[str, KeyPath] = {key: (*path, key) for key in own}
    places |= {key: ("set", key) for key in changes}
    for key in [key for key in values if key not in SCENARIO_KEYS]:
        faults.add(f"Unknown scenario value '{key}'. {suggest(key, SCENARIO_KEYS)}", places[key])
        del values[key]
    site_file = None
    if isinstance(values.get("sites"), str | os.PathLike):
        with faults.gathered(places["sites"]):
            site_file = read_sites(values["sites"])
            values |= {"sites": site_file.spec, "sector_list": site_file.sectors}
    if isinstance(values.get("propagation"), str):  # an unknown name is no mere conflict
        with faults.gathered(places.get("propagation", path)):
            Scenario.check({"propagation": values["propagation"]})
    try:
        scenario = Scenario.check(values)
    except EntryError as error:
        for fault in error.faults:
            # A conflict between values has no path, and may only follow from the faults above.
            if fault.path or not faults.found:
                faults.add(str(fault), place_of_first_named(str(fault), places))
    faults.raise_if_any()
    unchanged = Scenario.check(preset.values)
    chosen = {key for key in own | changes if getattr(scenario, key) != getattr(unchanged, key)}
    return NamedScenario(name, scenario, preset, frozenset(chosen), site_file, places)


def layered(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Apply changes. Either way of giving the cells' size replaces the other."""
    replaced = _SIZE_KEYS if _SIZE_KEYS & changes.keys() else set()
    return {key: value for key, value in base.items() if key not in replaced} | dict(changes)


def _read_sites(spec: str, folder: Path) -> SiteFile:
    from patterncraft.formats.sites import read_site_list

    read = read_site_list(spec, relative_to=folder)
    sectors = (Sector(*(getattr(each, name) for name in Sector._fields)) for each in read.sectors)
    return SiteFile(read.spec, read.sha256, SectorList(sectors), read.assumptions, read.warnings)
