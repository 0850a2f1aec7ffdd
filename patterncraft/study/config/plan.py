"""A study resolved once into what will run: its designs, scenarios and combinations."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from patterncraft.errors import suggest
from patterncraft.network.scenario import PRESETS, SCENARIO_KEYS, Scenario
from patterncraft.network.system import System
from patterncraft.schema import EntryError, KeyPath
from patterncraft.study.config.definition import Gain, Study, as_list

MOST_SCENARIOS = 1000


@dataclass(frozen=True)
class ScenarioPlan:
    """One scenario, with a system for each combination that runs in it."""

    name: str
    scenario: Scenario
    systems: tuple[System, ...]
    gain: Gain


@dataclass(frozen=True)
class Plan:
    """What every stage of a run reads. Relative paths start at ``folder``."""

    study: Study
    folder: Path
    scenarios: tuple[ScenarioPlan, ...]

    @property
    def systems(self) -> list[System]:
        """Every combination in every scenario."""
        return [system for planned in self.scenarios for system in planned.systems]


def make_plan(entries: Mapping[str, Any], folder: Path = Path()) -> Plan:
    """Check a study's entries, and resolve its scenarios and combinations."""
    study = Study.check(entries)
    choices = list(itertools.product(study.setting, study.precoder, study.power, study.pilot_reuse))
    scenarios = tuple(
        ScenarioPlan(name, scenario, tuple(System(scenario, *c) for c in choices), study.gain)
        for name, scenario in _scenarios(study).items()
    )
    plan = Plan(study, folder, scenarios)
    if study.optimize and len(plan.systems) > 1:
        raise EntryError(
            "optimize needs one scenario, setting, precoder, power scheme and pilot reuse, "
            f"but these make {len(plan.systems)} combinations. Optimise for one at a time."
        )
    return plan


def _scenarios(study: Study) -> dict[str, Scenario]:
    """Return every scenario by name, with each combination of the values listed under ``set``."""
    steps = {key: as_list(value) for key, value in study.set.items()}
    for key, values in steps.items():
        if not values:
            raise EntryError(f"{key} is an empty list. Give it a value.", ("set", key))
    if len(study.scenario) * math.prod(map(len, steps.values())) > MOST_SCENARIOS:
        raise EntryError(f"A study may hold at most {MOST_SCENARIOS} scenarios.", ("set",))
    found: dict[str, Scenario] = {}
    for place, entry in enumerate(study.scenario):
        path = ("scenario", place)
        name, base = _base_values(entry, path)
        for step in itertools.product(*steps.values()):
            scenario = _checked_scenario(base, dict(zip(steps, step, strict=True)), path)
            stepped = [assignment(k, getattr(scenario, k)) for k in steps if len(steps[k]) > 1]
            label = ", ".join([name, *stepped])
            if found.setdefault(label, scenario) != scenario:
                raise EntryError(f"Two scenarios are called '{label}'. Give each a name.", path)
    return found


def _base_values(entry: Any, path: KeyPath) -> tuple[str, dict[str, Any]]:
    values = dict(entry) if isinstance(entry, dict) else {"preset": entry}
    preset = str(values.pop("preset", "paper")).strip().lower()
    if preset not in PRESETS:
        raise EntryError(
            f"There is no scenario preset or file '{preset}'. {suggest(preset, PRESETS)}",
            (*path, "preset"),
        )
    name = str(values.pop("name", preset))
    return name, PRESETS[preset] | values


def _checked_scenario(base: dict[str, Any], changes: dict[str, Any], path: KeyPath) -> Scenario:
    def where(key: Any) -> KeyPath:
        return ("set", key) if key in changes else (*path, key)

    for key in base | changes:
        if key not in SCENARIO_KEYS:
            raise EntryError(
                f"Unknown scenario value '{key}'. {suggest(key, SCENARIO_KEYS)}", where(key)
            )
    try:
        return Scenario.check(base | changes)
    except EntryError as error:
        named = [key for key in base | changes if str(error).startswith(key)]
        raise EntryError(str(error), where(named[0]) if named else ()) from None


def assignment(key: str, value: Any) -> str:
    return f"{key}={value:g}" if isinstance(value, float) else f"{key}={value}"
