"""The steps of an evaluation, as calls that any worker can make."""

import threading
from collections.abc import Callable, Mapping, Sequence

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.network.kernels.gain_table import GainTable, tabulate_design
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.system import System
from patterncraft.study.montecarlo.batch import (
    BatchResult,
    DrawnBatch,
    Job,
    draw_batch,
    simulate_batch,
)
from patterncraft.study.montecarlo.pool import Outcome
from patterncraft.study.montecarlo.summary import Summary, summarise

Measure = Callable[[System, GainTable, DrawnBatch], Outcome]


def tabulate(design: tuple[System, RadiationPattern]) -> GainTable:
    return tabulate_design(*design)


def make_job(
    systems: Sequence[System],
    solver: Solver,
    seed: int,
    drops: range,
    picks: Sequence[tuple[int, int]],
    *tables: Sequence[GainTable],
) -> Job:
    """Join lists of tables. Each system's pick says which list has its table, and where."""
    return Job(systems, [tables[source][place] for source, place in picks], solver, seed, drops)


def simulate(
    job: Job, spans: Sequence[range], stop: threading.Event | None
) -> dict[range, BatchResult]:
    return {span: simulate_batch(job, span, stop) for span in spans}


def measure_drops(
    measure: Measure[Outcome],
    system: System,
    seed: int,
    spans: Sequence[range],
    *tables: Sequence[GainTable],
) -> list[list[Outcome]]:
    """Return, for each span of drops, what is measured with each of the tables."""
    batches = (draw_batch(system, seed, span) for span in spans)
    return [[measure(system, table, batch) for (table,) in tables] for batch in batches]


def summarise_cases(cases: Sequence[int], *parts: Mapping[range, BatchResult]) -> list[Summary]:
    by_start = {span.start: batch for part in parts for span, batch in part.items()}
    batches = [by_start[start] for start in sorted(by_start)]
    return [summarise(batches, case) for case in cases]
