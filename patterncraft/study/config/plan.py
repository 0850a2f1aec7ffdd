"""A study resolved once into what will run: its designs, scenarios and combinations."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from patterncraft.network.presets import Preset
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.schema import EntryError, Faults, folded
from patterncraft.study.config.definition import Gain, Study
from patterncraft.study.config.ranges import sweep_values
from patterncraft.study.config.scenarios import (
    NamedScenario,
    SiteFile,
    place_of_first_named,
    resolve_scenarios,
)

MOST_TUNING_POINTS = 2000

_COMBINED_KEYS = ("setting", "precoder", "power", "pilot_reuse")


@dataclass(frozen=True, eq=False)
class ScenarioPlan:
    """One scenario, with a system for each combination that runs in it."""

    name: str
    scenario: Scenario
    systems: tuple[System, ...]
    gain: Gain
    baseline: tuple[Any, ...]
    """What the study lists as the antenna to beat, or else the preset's."""
    preset_baseline: str | None
    """The spec from which a design takes what it lacks, in the presets that have one."""
    preset: Preset
    chosen_keys: frozenset[str]
    """The scenario values that the user changed."""
    site_file: SiteFile | None


@dataclass(frozen=True)
class Plan:
    """What every stage of a run reads. Relative paths start at ``folder``."""

    study: Study
    folder: Path
    scenarios: tuple[ScenarioPlan, ...]
    tuning: Mapping[str, list[float]]
    """The values that each tuned option may take."""

    @property
    def systems(self) -> list[System]:
        """Every combination in every scenario."""
        return [system for planned in self.scenarios for system in planned.systems]


def make_plan(entries: Mapping[str, Any], folder: Path = Path()) -> Plan:
    """Check a study's entries, and resolve its scenarios and combinations."""
    faults = Faults()
    study = _without_faulty_keys(entries, faults)
    left_out = entries.keys() - study.model_fields_set
    with faults.gathered():
        study.check_together()
    scenarios = []
    for named in resolve_scenarios(study, folder, faults):
        # Defaults in place of faulty choices could conflict where the right ones would not.
        if not left_out & {*_COMBINED_KEYS, "set", "scenario"}:
            places = {key: (key,) for key in study.model_fields_set & {*_COMBINED_KEYS}}
            try:
                scenarios.append(_plan_scenario(study, named))
            except EntryError as error:
                faults.add(str(error), place_of_first_named(str(error), named.places | places))
    faults.raise_if_any()
    plan = Plan(study, folder, tuple(scenarios), _tuning_values(study))
    if study.optimize and len(plan.systems) > 1:
        raise EntryError(
            "optimize needs one scenario, setting, precoder, power scheme and pilot reuse, "
            f"but these make {len(plan.systems)} combinations. Optimise for one at a time.",
            ("optimize",),
        )
    return plan


def _without_faulty_keys(entries: Mapping[str, Any], faults: Faults) -> Study:
    """Return the study less the keys that cannot be read, so that the rest can be checked."""
    with faults.gathered():
        return Study.check(entries)
    faulty = {fault.path[0] for fault in faults.found}
    return Study.check({key: value for key, value in entries.items() if key not in faulty})


def _plan_scenario(study: Study, named: NamedScenario) -> ScenarioPlan:
    given = {key: getattr(study, key) for key in study.model_fields_set}
    chosen = dict(study) | dict(named.preset.run_defaults) | given
    combinations = itertools.product(*(chosen[key] for key in _COMBINED_KEYS))
    preset_baseline = named.preset.baseline(named.scenario)
    baseline = study.baseline or tuple(filter(None, [preset_baseline]))
    if named.scenario.downtilt_deg and "downtilt_deg" in study.tune:
        raise EntryError("downtilt_deg is both a value of the scenario and tuned. Keep one.")
    return ScenarioPlan(
        name=named.name,
        scenario=named.scenario,
        systems=tuple(System(named.scenario, *choices) for choices in combinations),
        gain=chosen["gain"],
        baseline=() if wants_no_baseline(study) else baseline,
        preset_baseline=preset_baseline,
        preset=named.preset,
        chosen_keys=named.chosen_keys,
        site_file=named.site_file,
    )


def wants_no_baseline(study: Study) -> bool:
    return any(isinstance(entry, str) and folded(entry) == "none" for entry in study.baseline)


def _tuning_values(study: Study) -> dict[str, list[float]]:
    values = sweep_values(study.tune)
    if (points := math.prod(map(len, values.values()))) > MOST_TUNING_POINTS:
        raise EntryError(
            f"Tuning would try {points:,} values for each design, and the limit is "
            f"{MOST_TUNING_POINTS:,}. Take larger steps.",
            ("tune",),
        )
    return values
