"""A study resolved once into what will run: its designs, scenarios and combinations."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.schema import EntryError, folded
from patterncraft.study.config.definition import Gain, Study
from patterncraft.study.config.ranges import sweep_values
from patterncraft.study.config.scenarios import NamedScenario, SiteFile, resolve_scenarios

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
    preset_defaults: frozenset[str]
    """The study keys whose values come from the preset."""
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
    study = Study.check(entries)
    scenarios = tuple(_plan_scenario(study, named) for named in resolve_scenarios(study, folder))
    plan = Plan(study, folder, scenarios, _tuning_values(study))
    if study.optimize and len(plan.systems) > 1:
        raise EntryError(
            "optimize needs one scenario, setting, precoder, power scheme and pilot reuse, "
            f"but these make {len(plan.systems)} combinations. Optimise for one at a time."
        )
    return plan


def _plan_scenario(study: Study, named: NamedScenario) -> ScenarioPlan:
    given = {key: getattr(study, key) for key in study.model_fields_set}
    chosen = dict(study) | dict(named.preset.run_defaults) | given
    combinations = itertools.product(*(chosen[key] for key in _COMBINED_KEYS))
    baseline = study.baseline or tuple(filter(None, [named.preset.baseline]))
    return ScenarioPlan(
        name=named.name,
        scenario=named.scenario,
        systems=tuple(System(named.scenario, *choices) for choices in combinations),
        gain=chosen["gain"],
        baseline=() if wants_no_baseline(study) else baseline,
        preset_baseline=named.preset.baseline,
        preset_defaults=frozenset(named.preset.run_defaults.keys() - given.keys()),
        chosen_keys=named.chosen_keys,
        site_file=named.site_file,
    )


def wants_no_baseline(study: Study) -> bool:
    return any(isinstance(entry, str) and folded(entry) == "none" for entry in study.baseline)


def _tuning_values(study: Study) -> dict[str, list[float]]:
    try:
        values = sweep_values(study.tune)
    except EntryError as error:
        raise EntryError(str(error), ("tune", *error.path[1:])) from None
    if (points := math.prod(map(len, values.values()))) > MOST_TUNING_POINTS:
        raise EntryError(
            f"Tuning would try {points:,} values for each design, and the limit is "
            f"{MOST_TUNING_POINTS:,}. Take larger steps.",
            ("tune",),
        )
    return values
