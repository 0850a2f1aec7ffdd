"""The measuring stage: each design as supplied, inspected on the workers."""

from collections.abc import Sequence
from functools import partial

from patterncraft.study.config.plan import Plan
from patterncraft.study.designs.design import Design
from patterncraft.study.montecarlo.engine import Engine
from patterncraft.study.results.design_record import describe_design
from patterncraft.study.results.record import DesignRecord

_MOST_CHECKED_ANYWAY = 50


def describe_designs(engine: Engine, plan: Plan, designs: Sequence[Design]) -> list[DesignRecord]:
    # The check that a sphere radiates no excess is slow, and only absolute gain depends on it.
    is_absolute = any(planned.gain == "absolute" for planned in plan.scenarios)
    sphere = is_absolute or len(designs) <= _MOST_CHECKED_ANYWAY
    records = []
    describe = partial(describe_design, sphere=sphere, among=len(designs))
    for record in engine.workers.map(describe, designs):
        records.append(record)
        engine.progress.step("Measuring patterns", len(records) / len(designs))
    return records
