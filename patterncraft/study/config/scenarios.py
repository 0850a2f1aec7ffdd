"""From a study's ``scenario`` and ``set`` keys to its scenarios, with their site lists read."""

import functools
import itertools
import math
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from patterncraft.errors import PatterncraftError, suggest
from patterncraft.formats.spec.grammar import join_spec, split_spec
from patterncraft.network.presets import PRESETS, Preset
from patterncraft.network.scenario import SCENARIO_KEYS, Scenario
from patterncraft.network.topology.sectors import Sector, SectorList
from patterncraft.schema import EntryError, KeyPath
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


def resolve_scenarios(study: Study, folder: Path) -> list[NamedScenario]:
    """Return every scenario, with each combination of the values listed under ``set``."""
    steps = {key: as_list(value) for key, value in study.set.items()}
    for key, values in steps.items():
        if not values:
            raise EntryError(f"{key} is an empty list. Give it a value.", ("set", key))
    if len(study.scenario) * math.prod(map(len, steps.values())) > MOST_SCENARIOS:
        raise EntryError(f"A study may hold at most {MOST_SCENARIOS} scenarios.", ("set",))
    read_sites = functools.cache(functools.partial(_read_sites, folder=folder))
    found: dict[str, NamedScenario] = {}
    for (place, entry), step in itertools.product(
        enumerate(study.scenario), itertools.product(*steps.values())
    ):
        path = ("scenario", place)
        named = _resolve(entry, dict(zip(steps, step, strict=True)), path, read_sites)
        stepped = [assignment(k, getattr(named.scenario, k)) for k in steps if len(steps[k]) > 1]
        label = ", ".join([named.name, *stepped])
        if found.setdefault(label, named._replace(name=label)).scenario != named.scenario:
            raise EntryError(f"Two scenarios are called '{label}'. Give each a name.", path)
    return list(found.values())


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
    if preset_name not in PRESETS:
        raise EntryError(
            f"There is no scenario preset or file '{preset_name}'. {suggest(preset_name, PRESETS)}",
            (*path, "preset"),
        )
    name, preset = str(own.pop("name", preset_name)), PRESETS[preset_name]
    values = layered(layered(preset.values, own), changes)

    def where(key: Any) -> KeyPath:
        return ("set", key) if key in changes else (*path, key)

    for key in values:
        if key not in SCENARIO_KEYS:
            raise EntryError(
                f"Unknown scenario value '{key}'. {suggest(key, SCENARIO_KEYS)}", where(key)
            )
    site_file = None
    if isinstance(values.get("sites"), str | os.PathLike):
        try:
            site_file = read_sites(values["sites"])
        except PatterncraftError as error:
            raise EntryError(str(error), where("sites")) from None
        values |= {"sites": site_file.spec, "sector_list": site_file.sectors}
    try:
        scenario = Scenario.check(values)
    except EntryError as error:
        named = [key for key in values if str(error).startswith(key)]
        raise EntryError(str(error), where(named[0]) if named else ()) from None
    unchanged = Scenario.check(preset.values)
    chosen = {key for key in own | changes if getattr(scenario, key) != getattr(unchanged, key)}
    return NamedScenario(name, scenario, preset, frozenset(chosen), site_file)


def layered(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Apply changes. Either way of giving the cells' size replaces the other."""
    replaced = _SIZE_KEYS if _SIZE_KEYS & changes.keys() else set()
    return {key: value for key, value in base.items() if key not in replaced} | dict(changes)


def _read_sites(spec: str, folder: Path) -> SiteFile:
    from patterncraft.formats.sites import read_site_list

    read = read_site_list(spec, relative_to=folder)
    sectors = (Sector(*(getattr(each, name) for name in Sector._fields)) for each in read.sectors)
    return SiteFile(read.spec, read.sha256, SectorList(sectors), read.assumptions, read.warnings)
