"""Ranking a set of designs in every combination of a study, to the precision it asks for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from patterncraft.antenna.models import IdealSector, Isotropic
from patterncraft.network.system import System
from patterncraft.study.analysis.ranking import Entry, combination_of, make_row, ranked
from patterncraft.study.config.definition import NamedScenario, Study
from patterncraft.study.designs.deployment import Deployed, deploy
from patterncraft.study.designs.design import Design
from patterncraft.study.montecarlo.engine import Case, Engine, group_size
from patterncraft.study.montecarlo.summary import Summary
from patterncraft.study.results.record import Row

MOST_DROPS_FOR_PRECISION = 200_000

_ISOTROPIC, _IDEAL = Isotropic(), IdealSector()
_IDEAL_SPECS = ("irp", _IDEAL.info.spec)
_DROPS_MARGIN = 1.2


class Race(NamedTuple):
    """The designs of one combination, best first."""

    scenario_name: str
    system: System
    entries: list[Entry]
    cases: dict[str, Case]
    benchmark: Row


@dataclass
class Standings:
    drops: range
    races: list[Race] = field(default_factory=list)
    widest: float = 0.0
    """The greatest relative half-width of any design's intervals."""
    fallbacks: int = 0


def rank_designs(engine: Engine, study: Study, designs: Sequence[Design]) -> Standings:
    """Rank on the study's drops, then on more until the intervals are as tight as it asks."""
    scenarios = study.scenarios()
    for scenario in scenarios:
        systems = study.systems(scenario.values)
        cases = len(designs) * len(systems) * len(scenarios)
        group_size(systems[0], cases, study.drops, engine.workers.count)
    deployed = [
        list(engine.workers.threads.map(lambda d, s=s: deploy(d.pattern, s, study.gain), designs))
        for _, s in scenarios
    ]
    drops = study.drops
    while True:
        standings = Standings(range(drops))
        for scenario, patterns in zip(scenarios, deployed, strict=True):
            _rank_in_scenario(
                engine, study, scenario, list(zip(designs, patterns, strict=True)), standings
            )
        if (
            not study.precision
            or standings.widest <= study.precision
            or drops >= MOST_DROPS_FOR_PRECISION
        ):
            return standings
        needed = drops * _DROPS_MARGIN * (standings.widest / study.precision) ** 2
        drops = min(10 * math.ceil(needed / 10), MOST_DROPS_FOR_PRECISION)
        engine.progress.note(
            f"Intervals are up to ±{standings.widest:.2%}; going on to {drops:,} drops."
        )


def _rank_in_scenario(
    engine: Engine,
    study: Study,
    scenario: NamedScenario,
    designs: Sequence[tuple[Design, Deployed]],
    standings: Standings,
) -> None:
    systems = study.systems(scenario.values)
    ideal = next(
        (d.pattern for design, d in designs if design.pattern.info.spec in _IDEAL_SPECS), None
    )
    plans = []
    for system in systems:
        patterns = [_ISOTROPIC if system.rules.isotropic else d.pattern for _, d in designs]
        cases = [Case(system, pattern) for pattern in patterns]
        omni = System(system.scenario, "omni", system.precoder, system.power, system.pilot_reuse)
        cases.append(Case(omni, _ISOTROPIC))
        # The ideal sector is simulated unasked only where it is comparable and costs little.
        is_comparable = study.gain == "lossless" and scenario.values.geometry == "2d"
        if is_comparable and not system.rules.isotropic and (ideal or system.has_closed_form):
            cases.append(Case(system, ideal or _IDEAL))
        plans.append(cases)

    stage = f"Simulating {scenario.name}"
    everything = iter(
        engine.evaluate([c for cases in plans for c in cases], standings.drops, stage)
    )
    for system, cases in zip(systems, plans, strict=True):
        summaries = [next(everything) for _ in cases]
        own, yardsticks = summaries[: len(designs)], summaries[len(designs) :]
        entries = [
            _entry(scenario.name, system, *design, summary, yardsticks)
            for design, summary in zip(designs, own, strict=True)
        ]
        omni_fields = combination_of(scenario.name, cases[len(designs)].system)
        benchmark = make_row(yardsticks[0], yardsticks[0], design="omni", **omni_fields)
        by_name = {design.name: case for (design, _), case in zip(designs, cases, strict=False)}
        standings.races.append(Race(scenario.name, system, ranked(entries), by_name, benchmark))
        standings.fallbacks += int(sum(summary.fallbacks for summary in summaries))
        if study.precision:
            widths = (e.relative_half_width for s in own for e in (s.likely, s.median))
            standings.widest = max(standings.widest, *widths)


def _entry(
    scenario_name: str,
    system: System,
    design: Design,
    deployed: Deployed,
    summary: Summary,
    yardsticks: Sequence[Summary],
) -> Entry:
    row = make_row(
        summary,
        *yardsticks,
        **combination_of(scenario_name, system),
        design=design.name,
        frequency_mhz=design.pattern.info.frequency_mhz,
        scale=deployed.scale,
        solver_gap=None if system.has_closed_form else float(summary.gap),
    )
    return Entry(design, row, summary.likely)
