"""Running a plan through its stages: load, tune, deploy, simulate, rank and record."""

from collections.abc import Sequence
from typing import Any

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.network.kernels.jit import on_first_compilation
from patterncraft.network.power_control.solver import Solver
from patterncraft.study.analysis.area_maps import area_maps
from patterncraft.study.analysis.coverage import coverage_of_designs
from patterncraft.study.analysis.explain import explain_leaders
from patterncraft.study.analysis.simulation import rank_designs
from patterncraft.study.config.plan import Plan
from patterncraft.study.config.ranges import sweep_values
from patterncraft.study.designs.design import joined
from patterncraft.study.designs.lineup import untuned_lineups
from patterncraft.study.designs.sources import load_designs
from patterncraft.study.montecarlo.checkpoint import Checkpoint
from patterncraft.study.montecarlo.engine import Engine, Progress
from patterncraft.study.montecarlo.workers import open_workers
from patterncraft.study.optimization.optimizer import Optimizer
from patterncraft.study.optimization.sweep import sweep_designs
from patterncraft.study.optimization.tuning import tune
from patterncraft.study.results.assembly import assemble_record
from patterncraft.study.results.descriptions import describe_designs
from patterncraft.study.results.provenance import repeatable_study
from patterncraft.study.results.record import Record

_COMPILING = "Compiling for this machine. That takes some seconds, and only the first time."


def run_plan(
    plan: Plan,
    progress: Progress,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: Checkpoint | None = None,
    warnings: Sequence[str] = (),
) -> tuple[Record, dict[str, RadiationPattern]]:
    """Return the record, and the patterns that become its attachments if it is ever saved."""
    study = plan.study
    sections: dict[str, Any] = {}
    with (
        on_first_compilation(lambda: progress.note(_COMPILING)),
        open_workers(workers, scheduler, progress.note) as pool,
    ):
        loaded = load_designs(plan, pool)
        model, fixed = loaded.model, loaded.fixed
        designs, warnings = fixed, [*warnings, *loaded.skipped]
        solver = Solver(study.solver, study.solver_gap)
        engine = Engine(pool, study.seed, solver, checkpoint, progress)
        if model and study.optimize:
            optimizer = Optimizer(engine, plan, model)
            designs, rankings, sections["optimum"] = optimizer.run(fixed, loaded.baselines)
            warnings += optimizer.warnings
            described = describe_designs(engine, plan, list(rankings.combinations[0].cases))
        else:
            if model:
                sections["sweep"] = sweep_values(study.sweep)
                swept, gaps = sweep_designs(engine, model, sections["sweep"])
                designs, warnings = joined(swept, fixed), warnings + gaps
            if plan.tuning:
                lineups, sections["tuning"], of_tuning = tune(engine, plan, loaded, designs)
                warnings += of_tuning
            else:
                lineups = untuned_lineups(plan, designs, loaded.baselines)
            described = describe_designs(engine, plan, lineups[0].designs)
            rankings = rank_designs(engine, plan, lineups)
        if study.explain:
            sections["explanations"] = explain_leaders(engine, rankings)
        sections["coverage"] = coverage_of_designs(engine, rankings, of_all=study.coverage)
        sections["area_maps"] = area_maps(engine, rankings)
        baselines = {
            r.baseline[0].row.design: r.baseline[0].design
            for r in reversed(rankings.combinations)
            if r.baseline
        }
        of_baselines = describe_designs(engine, plan, list(baselines.values()))
        sections["baseline_designs"], sections["designs"] = list(of_baselines), list(described)
    sections["study"], unstored = repeatable_study(plan, loaded, designs)
    return assemble_record(plan, rankings, warnings, sections), unstored
