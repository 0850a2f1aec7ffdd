"""Running a study, from its definition to its record."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from patterncraft._version import __version__
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.network.kernels.jit import on_first_compilation
from patterncraft.network.power_control.solver import Solver
from patterncraft.study.analysis.coverage import coverage_curves_db
from patterncraft.study.analysis.explain import explain
from patterncraft.study.analysis.published import compare
from patterncraft.study.analysis.ranking import Entry, combination_of, judge, worst_cases
from patterncraft.study.analysis.simulation import Standings, rank_designs
from patterncraft.study.config.definition import Study
from patterncraft.study.config.ranges import grid_points, sweep_values
from patterncraft.study.designs.design import joined, name_designs
from patterncraft.study.designs.sources import Loader, as_model
from patterncraft.study.montecarlo.checkpoint import Checkpoint
from patterncraft.study.montecarlo.engine import Engine, Progress
from patterncraft.study.montecarlo.summary import CURVE_PERCENTILES
from patterncraft.study.montecarlo.workers import open_workers
from patterncraft.study.optimization.optimizer import Optimiser, build_designs
from patterncraft.study.results import provenance
from patterncraft.study.results import warnings as remarks
from patterncraft.study.results.record import Coverage, Explanation, Record

MOST_EXPLAINED = 8
"""Explaining a design costs 36 rankings of it, so only this many leaders are explained."""

_COMPILING = "Compiling for this machine. That takes some seconds, and only the first time."


def run_study(
    study: Study,
    folder: Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: Checkpoint | None = None,
    progress: Progress | None = None,
    cautions: Sequence[str] = (),
) -> tuple[Record, dict[str, RadiationPattern]]:
    """Run a study whose relative paths start at ``folder``. ``cautions`` join its warnings.

    Returns the record, and the patterns that become its attachments if it is ever saved.
    """
    progress = progress or Progress()
    loader = Loader.of(study, folder)
    model = as_model(study.patterns[0], loader) if study.sweep or study.optimize else None
    designs = fixed = name_designs(loader.load(study.patterns[bool(model) :]))
    if not (model or designs):
        raise PatterncraftError("\n".join([*loader.skipped, "No pattern is left to rank."]))
    warnings = [*cautions, *loader.skipped]
    sections: dict[str, Any] = {}

    with (
        on_first_compilation(lambda: progress.note(_COMPILING)),
        open_workers(workers, scheduler) as pool,
    ):
        solver = Solver(study.solver, study.solver_gap)
        engine = Engine(pool, study.seed, solver, checkpoint, progress)
        if model and study.optimize:
            optimiser = Optimiser(engine, study, model)
            designs, standings, sections["optimum"] = optimiser.run(fixed)
            warnings += optimiser.warnings
        else:
            if model:
                sections["sweep"] = sweep_values(study.sweep)
                built = build_designs(engine, model, grid_points(sections["sweep"]))
                designs = joined([design for each in built.families for design in each], fixed)
                warnings += _gaps_in_sweep(built.refusals, len(built.families))
            standings = rank_designs(engine, study, designs)
        if study.explain:
            sections["explanations"] = _explanations(engine, standings)
        if study.coverage:
            sections["coverage"] = _coverage(engine, standings)
        described = provenance.describe_designs(engine, study, designs)

    sections["study"], unstored = provenance.repeatable_study(study, model, fixed, designs)
    return _record(study, standings, warnings, designs=described, **sections), unstored


def _gaps_in_sweep(refusals: Sequence[str], points: int) -> list[str]:
    if len(refusals) == points:
        raise PatterncraftError(refusals[0])
    if not refusals:
        return []
    return [f"{len(refusals)} of the sweep's {points} points are left out. One: {refusals[0]}"]


def _explanations(engine: Engine, standings: Standings) -> list[Explanation]:
    return [
        explain(
            engine,
            race.cases[entry.design.name],
            standings.drops,
            entry.likely,
            design=entry.design.name,
            **combination_of(race.scenario_name, race.system),
        )
        for race in standings.races
        if not race.system.rules.isotropic
        for entry in _to_explain(race.entries)
    ]


def _to_explain(entries: list[Entry]) -> list[Entry]:
    """Return the leaders, each at its worst frequency, since the verdict rests on that."""
    own = {entry.design.name: entry for entry in entries}
    return [own[entry.design.name] for entry in worst_cases(entries) or entries][:MOST_EXPLAINED]


def _coverage(engine: Engine, standings: Standings) -> list[Coverage]:
    """Coverage depends on the scenario and the pattern alone, so one race a scenario serves."""
    races = {r.scenario_name: r for r in standings.races if not r.system.rules.isotropic}
    found = []
    for scenario_name, race in races.items():
        for name, case in race.cases.items():
            gain_db, sinr_db = coverage_curves_db(engine, case, standings.drops)
            found.append(
                Coverage(
                    scenario=scenario_name,
                    design=name,
                    coupling_gain_db=gain_db.round(2).tolist(),
                    geometry_sinr_db=sinr_db.round(2).tolist(),
                )
            )
    return found


def _record(study: Study, standings: Standings, warnings: list[str], /, **sections: Any) -> Record:
    races, scenarios = standings.races, study.scenarios()
    rows = [entry.row for race in races for entry in race.entries]
    benchmark = list({race.benchmark.combination: race.benchmark for race in races}.values())
    worst = [worst_cases(race.entries) for race in races]
    if study.published:
        coverage = sections.get("coverage", [])
        sections["published_source"] = study.published.source
        sections["published"] = [
            compare(figure, rows + benchmark, coverage) for figure in study.published.values
        ]
    warnings += remarks.warnings_about(study, sections["designs"], standings)
    warnings += remarks.unmatched(sections.get("published", []))
    return Record(
        patterncraft_version=__version__,
        title=study.title,
        gain=study.gain,
        drops=len(standings.drops),
        seed=study.seed,
        results=rows,
        benchmark=benchmark,
        verdicts=[
            judge(
                order or race.entries,
                by_worst_frequency=bool(order),
                **combination_of(race.scenario_name, race.system),
            )
            for race, order in zip(races, worst, strict=True)
        ],
        worst_case=[entry.row for order in worst for entry in order],
        warnings=warnings,
        notes=remarks.notes_about(study, scenarios, sections["designs"]),
        scenarios={name: scenario.model_dump() for name, scenario in scenarios},
        percentiles=CURVE_PERCENTILES.tolist(),
        **sections,
    )
