"""Building a parametric model's designs at many points."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from patterncraft.errors import PatterncraftError
from patterncraft.study.config.ranges import grid_points
from patterncraft.study.designs.design import Design
from patterncraft.study.designs.sources import ParametricModel
from patterncraft.study.montecarlo.engine import Engine


class Built(NamedTuple):
    families: list[list[Design]]
    """The designs at each point: one a frequency, or none where the model refuses the point."""
    refusals: list[str]


def build_designs(
    engine: Engine, model: ParametricModel, points: Sequence[Mapping[str, float]]
) -> Built:
    def attempt(parameters: Mapping[str, float]) -> list[Design] | str:
        try:
            return model.designs(parameters)
        except PatterncraftError as error:
            return str(error)

    built = Built([], [])
    for outcome in engine.workers.threads.map(attempt, points):
        built.families.append([] if isinstance(outcome, str) else outcome)
        built.refusals.extend([outcome] if isinstance(outcome, str) else [])
        engine.progress.step("Building designs", len(built.families) / len(points))
    return built


def sweep_designs(
    engine: Engine, model: ParametricModel, values: Mapping[str, list[float]]
) -> tuple[list[Design], list[str]]:
    """Return the designs at every point of a grid, and a warning if some cannot be built."""
    families, refusals = build_designs(engine, model, grid_points(values))
    if len(refusals) == len(families):
        raise PatterncraftError(refusals[0])
    text = f"{len(refusals)} of the sweep's {len(families)} points are left out."
    warnings = [f"{text} One: {refusals[0]}"] if refusals else []
    return [design for family in families for design in family], warnings
