"""Deploying, simulating and ranking designs in every combination of a plan."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from patterncraft.antenna.models import IdealSector, Isotropic
from patterncraft.network.system import System
from patterncraft.study.analysis.ranking import RankedDesign, combination_of, make_row, ranked
from patterncraft.study.config.plan import Plan, ScenarioPlan
from patterncraft.study.designs.deployment import deploy
from patterncraft.study.designs.design import Design
from patterncraft.study.montecarlo.engine import Case, Engine, group_size
from patterncraft.study.montecarlo.summary import Summary
from patterncraft.study.results.record import Row

MOST_DROPS_FOR_PRECISION = 200_000

_ISOTROPIC, _IDEAL = Isotropic(), IdealSector()
_IDEAL_SPECS = ("irp", _IDEAL.info.spec)
_DROPS_MARGIN = 1.2


class Deployment(NamedTuple):
    """What is simulated for one combination: each design, and what the designs are set against."""

    system: System
    cases: dict[Design, Case]
    scales: dict[Design, float]
    omni: Case
    ideal: Case | None


class Ranking(NamedTuple):
    """The designs of one combination, best first."""

    scenario_name: str
    system: System
    entries: list[RankedDesign]
    cases: dict[Design, Case]
    benchmark: Row


class Rankings(NamedTuple):
    drops: range
    combinations: list[Ranking]
    widest_interval: float
    """The greatest relative half-width of any design's intervals."""
    solver_fallbacks: int


def rank_designs(engine: Engine, plan: Plan, designs: Sequence[Design]) -> Rankings:
    """Rank on the study's drops, then on more until the intervals are as tight as it asks."""
    drops, precision = plan.study.drops, plan.study.precision
    for planned in plan.scenarios:  # refuses a run that cannot fit before any of it is done
        cases = len(designs) * len(plan.systems)
        group_size(planned.systems[0], cases, drops, engine.workers.count)
    deployments = {p.name: _deploy(engine, p, designs) for p in plan.scenarios}
    while True:
        rankings = _simulate_and_rank(engine, deployments, range(drops))
        widest = rankings.widest_interval
        if not precision or widest <= precision or drops >= MOST_DROPS_FOR_PRECISION:
            return rankings
        needed = drops * _DROPS_MARGIN * (widest / precision) ** 2
        drops = min(10 * math.ceil(needed / 10), MOST_DROPS_FOR_PRECISION)
        engine.progress.note(f"Intervals are up to ±{widest:.2%}; going on to {drops:,} drops.")


def _deploy(engine: Engine, planned: ScenarioPlan, designs: Sequence[Design]) -> list[Deployment]:
    on_array = functools.partial(deploy, scenario=planned.scenario, gain=planned.gain)
    patterns = engine.workers.threads.map(on_array, [design.pattern for design in designs])
    deployed = dict(zip(designs, patterns, strict=True))
    scales = {design: each.scale for design, each in deployed.items()}
    irp = next((deployed[d].pattern for d in designs if d.pattern.info.spec in _IDEAL_SPECS), None)
    is_comparable = planned.gain == "lossless" and planned.scenario.geometry == "2d"
    deployments = []
    for system in planned.systems:
        isotropic = system.rules.isotropic
        cases = {d: Case(system, _ISOTROPIC if isotropic else deployed[d].pattern) for d in designs}
        omni = System(system.scenario, "omni", system.precoder, system.power, system.pilot_reuse)
        # The ideal sector is simulated unasked only where it is comparable and costs little.
        has_ideal = is_comparable and not isotropic and (irp or system.has_closed_form)
        ideal = Case(system, irp or _IDEAL) if has_ideal else None
        deployments.append(Deployment(system, cases, scales, Case(omni, _ISOTROPIC), ideal))
    return deployments


def _simulate_and_rank(
    engine: Engine, deployments: dict[str, list[Deployment]], drops: range
) -> Rankings:
    rankings, widest, fallbacks = [], 0.0, 0
    for name, in_scenario in deployments.items():
        cases = [case for d in in_scenario for case in (*d.cases.values(), d.omni, d.ideal) if case]
        summaries = engine.evaluate(cases, drops, f"Simulating {name}")
        rankings += [_rank(name, deployment, summaries) for deployment in in_scenario]
        own = [summaries[case] for d in in_scenario for case in d.cases.values()]
        widest = max(widest, *(e.relative_half_width for s in own for e in (s.likely, s.median)))
        fallbacks += int(sum(summary.fallbacks for summary in summaries.values()))
    return Rankings(drops, rankings, widest, fallbacks)


def _rank(scenario_name: str, deployment: Deployment, summaries: dict[Case, Summary]) -> Ranking:
    system, omni = deployment.system, summaries[deployment.omni]
    entries = []
    for design, case in deployment.cases.items():
        row = make_row(
            summaries[case],
            omni,
            summaries[deployment.ideal] if deployment.ideal else None,
            **combination_of(scenario_name, system),
            design=design.name,
            frequency_mhz=design.pattern.info.frequency_mhz,
            scale=deployment.scales[design],
            solver_gap=None if system.has_closed_form else float(summaries[case].gap),
        )
        entries.append(RankedDesign(design, row, summaries[case].likely))
    omni_fields = combination_of(scenario_name, deployment.omni.system)
    benchmark = make_row(omni, omni, design="omni", **omni_fields)
    return Ranking(scenario_name, system, ranked(entries), deployment.cases, benchmark)
