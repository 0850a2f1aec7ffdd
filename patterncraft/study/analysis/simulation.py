"""Deploying, simulating and ranking designs in every combination of a plan."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from patterncraft.antenna.analysis.off_cut import off_cut_beam
from patterncraft.antenna.models import IdealSector
from patterncraft.network.system import System
from patterncraft.study.analysis.ranking import (
    RankedDesign,
    candidates,
    combination_of,
    gain_over_baseline,
    is_out_of_coverage,
    make_row,
    ranked,
    worst_cases,
)
from patterncraft.study.config.plan import Plan, ScenarioPlan
from patterncraft.study.designs.cases import ISOTROPIC, Deployer
from patterncraft.study.designs.design import Design
from patterncraft.study.designs.lineup import Lineup
from patterncraft.study.montecarlo.engine import Case, Engine
from patterncraft.study.montecarlo.memory import Store, group_size
from patterncraft.study.montecarlo.summary import Summary
from patterncraft.study.results.record import Row

MOST_DROPS_FOR_PRECISION = 200_000

_IDEAL = IdealSector()
_IDEAL_SPECS = ("irp", _IDEAL.info.spec)
_DROPS_MARGIN = 1.2


class DeployedDesign(NamedTuple):
    """A design's case, and the cases at the same frequency that it is set against."""

    design: Design
    case: Case
    omni: Case
    ideal: Case | None = None
    baseline: "DeployedDesign | None" = None

    def cases(self) -> Iterator[Case]:
        yield from filter(None, (self.case, self.omni, self.ideal))
        if self.baseline:
            yield self.baseline.case


class Deployment(NamedTuple):
    """What is simulated for one combination."""

    lineup: Lineup
    deployer: Deployer
    designs: list[DeployedDesign]
    omni: Case


class Ranking(NamedTuple):
    """The designs of one combination, best first."""

    planned: ScenarioPlan
    system: System
    entries: list[RankedDesign]
    cases: dict[Design, Case]
    benchmark: Row
    baseline: tuple[RankedDesign, Case] | None
    """At its worst among the winner's frequencies."""

    @property
    def families(self) -> list[RankedDesign]:
        """An entry for each antenna, at its worst frequency, best first."""
        return worst_cases(self.entries) or self.entries

    @property
    def winner(self) -> RankedDesign:
        return candidates(self.families)[0]


class Rankings(NamedTuple):
    drops: range
    combinations: list[Ranking]
    widest_interval: float
    """The greatest relative half-width of any design's intervals."""
    solver_fallbacks: int
    deployment_warnings: Mapping[str, Sequence[str]]
    """By the name of the design."""


def rank_designs(engine: Engine, plan: Plan, lineups: Sequence[Lineup]) -> Rankings:
    """Rank on the study's drops, then on more until the intervals are as tight as it asks."""
    drops, precision = plan.study.drops, plan.study.precision
    _require_memory(engine, lineups, drops)
    deployers = {p: Deployer(engine, p, plan.study.band) for p in plan.scenarios}
    deployments = [_deploy(lineup, deployers[lineup.planned]) for lineup in lineups]
    store = Store(engine.workers, rates=True) if precision else None
    while True:
        rankings = _simulate_and_rank(engine, plan, deployments, range(drops), store)
        widest = rankings.widest_interval
        if not precision or widest <= precision or drops >= MOST_DROPS_FOR_PRECISION:
            return rankings._replace(deployment_warnings=_deployment_warnings(engine, deployments))
        needed = drops * _DROPS_MARGIN * (widest / precision) ** 2
        drops = min(10 * math.ceil(needed / 10), MOST_DROPS_FOR_PRECISION)
        engine.progress.note(f"Intervals are up to ±{widest:.2%}; going on to {drops:,} drops.")
        _require_memory(engine, lineups, drops)


def _require_memory(engine: Engine, lineups: Sequence[Lineup], drops: int) -> None:
    """Refuse a run that cannot fit, before any of it is done."""
    cases = sum(len(lineup.designs) for lineup in lineups)
    for lineup in lineups:
        group_size(lineup.system, cases, drops, engine.workers)


def _deploy(lineup: Lineup, deployer: Deployer) -> Deployment:
    planned, system, designs, baselines = lineup
    deployer.deploy([*designs, *baselines])
    irp = next((d for d in designs if d.pattern.info.spec in _IDEAL_SPECS), None)
    ideal = None
    # The ideal sector is simulated unasked only where it is comparable and costs little.
    is_comparable = planned.gain == "lossless" and planned.scenario.geometry == "2d"
    if is_comparable and planned.scenario.layout == "paper" and not system.rules.isotropic:
        ideal = (
            deployer.deployed(irp).pattern if irp else _IDEAL if system.has_closed_form else None
        )
    omnis = {system: Case(replace(system, setting="omni"), ISOTROPIC)}
    deployed = []
    for design in designs:
        case = deployer.case(system, design)
        if case.system not in omnis:
            omnis[case.system] = Case(replace(case.system, setting="omni"), ISOTROPIC)
        omni, baseline = omnis[case.system], None
        if baselines and not system.rules.isotropic:
            wanted_mhz = design.pattern.info.frequency_mhz or planned.scenario.frequency_mhz
            nearest = min(
                baselines, key=lambda b: abs((b.pattern.info.frequency_mhz or 0) - wanted_mhz)
            )
            baseline = DeployedDesign(nearest, deployer.case_as_it_is(case.system, nearest), omni)
        ideal_case = Case(case.system, ideal) if ideal else None
        deployed.append(DeployedDesign(design, case, omni, ideal_case, baseline))
    benchmark = (
        omnis[system] if any(d.omni == omnis[system] for d in deployed) else deployed[0].omni
    )
    return Deployment(lineup, deployer, deployed, benchmark)


def _simulate_and_rank(
    engine: Engine, plan: Plan, deployments: Sequence[Deployment], drops: range, store: Store | None
) -> Rankings:
    rankings, widest, fallbacks = [], 0.0, 0
    for planned in plan.scenarios:
        here = [deployment for deployment in deployments if deployment.lineup.planned is planned]
        designs = [design for deployment in here for design in deployment.designs]
        cases = [case for design in designs for case in design.cases()]
        summaries = engine.evaluate(cases, drops, f"Simulating {planned.name}", store)
        rankings += [_rank(deployment, summaries) for deployment in here]
        own = [summaries[design.case] for design in designs]
        if plan.study.precision:
            widest = max(
                widest, *(e.relative_half_width for s in own for e in (s.likely, s.median))
            )
        fallbacks += int(sum(summary.fallbacks for summary in summaries.values()))
    return Rankings(drops, rankings, widest, fallbacks, {})


def _deployment_warnings(engine: Engine, deployments: Sequence[Deployment]) -> dict[str, list[str]]:
    warnings: dict[str, list[str]] = {}
    ranked_by_cut = {}
    for lineup, deployer, *_ in deployments:
        for design in [*lineup.designs, *lineup.baselines]:
            warnings.setdefault(design.name, []).extend(deployer.deployed(design).warnings)
            if lineup.planned.scenario.geometry == "2d":
                ranked_by_cut[design.name] = design.pattern
    beams = engine.workers.map(off_cut_beam, ranked_by_cut.values())
    for name, beam in zip(ranked_by_cut, beams, strict=True):
        warnings[name] += [beam.warning] if beam else []
    return {name: list(dict.fromkeys(texts)) for name, texts in warnings.items()}


def _rank(deployment: Deployment, summaries: Mapping[Case, Summary]) -> Ranking:
    planned, system = deployment.lineup.planned, deployment.lineup.system

    def entry(each: DeployedDesign) -> RankedDesign:
        design, summary, beaten = each.design, summaries[each.case], None
        if each.baseline and not is_out_of_coverage(
            summaries[each.baseline.case], planned.scenario
        ):
            beaten = summaries[each.baseline.case].likely
        deployed = deployment.deployer.deployed(design)
        row = make_row(
            summary,
            planned.scenario,
            summaries[each.omni],
            summaries[each.ideal] if each.ideal else None,
            **combination_of(planned.name, system),
            **gain_over_baseline(summary.likely, beaten),
            design=design.name,
            frequency_mhz=design.pattern.info.frequency_mhz,
            scale=deployed.scale,
            assumed=deployed.assumed,
            tuned=design.tuned,
            tuned_range=design.tuned_range,
            solver_gap=None if system.has_closed_form else float(summary.gap),
        )
        return RankedDesign(design, row, summary.likely, beaten)

    entries = ranked([entry(each) for each in deployment.designs])
    winner = candidates(worst_cases(entries) or entries)[0].design.family
    baselines = [d.baseline for d in deployment.designs if d.baseline and d.design.family == winner]
    worst = min(baselines, key=lambda each: summaries[each.case].likely.value, default=None)
    omni = summaries[deployment.omni]
    omni_fields = combination_of(planned.name, deployment.omni.system)
    return Ranking(
        planned=planned,
        system=system,
        entries=entries,
        cases={each.design: each.case for each in deployment.designs},
        benchmark=make_row(omni, planned.scenario, omni, design="omni", **omni_fields),
        baseline=(entry(worst._replace(baseline=worst)), worst.case) if worst else None,
    )
