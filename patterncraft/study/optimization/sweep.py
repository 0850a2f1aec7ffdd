"""Building a parametric model's designs at many points."""

from collections.abc import Mapping

from patterncraft.errors import PatterncraftError
from patterncraft.study.config.ranges import grid_points
from patterncraft.study.designs.design import Design
from patterncraft.study.designs.sources import ParametricModel
from patterncraft.study.montecarlo.engine import Engine
from patterncraft.study.optimization.evaluation import build_candidates


def sweep_designs(
    engine: Engine, model: ParametricModel, values: Mapping[str, list[float]]
) -> tuple[list[Design], list[str]]:
    """Return the designs at every point of a grid, and a warning if some cannot be built."""
    candidates = build_candidates(engine, model, grid_points(values))
    refusals = [each.refusal for each in candidates if each.refusal]
    if len(refusals) == len(candidates):
        raise PatterncraftError(refusals[0])
    text = f"{len(refusals)} of the sweep's {len(candidates)} points are left out."
    warnings = [f"{text} One: {refusals[0]}"] if refusals else []
    return [design for each in candidates for design in each.designs], warnings
