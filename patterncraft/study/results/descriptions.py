"""The measuring stage: each design as supplied, inspected on the workers."""

from collections.abc import Iterator, Sequence
from functools import partial

from patterncraft.study.config.plan import Plan
from patterncraft.study.designs.design import Design
from patterncraft.study.montecarlo.engine import Engine
from patterncraft.study.results.design_record import describe_design
from patterncraft.study.results.record import DesignRecord

_MOST_CHECKED_ANYWAY = 50


def describe_designs(
    engine: Engine, plan: Plan, designs: Sequence[Design]
) -> Iterator[DesignRecord]:
    """Return the records in order. Some are made beside a simulation that runs meanwhile."""
    # The check that a sphere radiates no excess is slow, and only absolute gain depends on it.
    is_absolute = any(planned.gain == "absolute" for planned in plan.scenarios)
    sphere = is_absolute or len(designs) <= _MOST_CHECKED_ANYWAY
    describe = partial(describe_design, sphere=sphere, among=len(designs))
    records = engine.workers.map_in_background(describe, designs)

    def with_progress() -> Iterator[DesignRecord]:
        for done, record in enumerate(records, 1):
            engine.progress.step("Measuring patterns", done / len(designs))
            yield record

    return with_progress()
