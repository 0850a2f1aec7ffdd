"""A search's candidates: building them, checking them against its limits, and scoring them."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from patterncraft.antenna.analysis.metrics import measure, sphere_peak
from patterncraft.antenna.cone.reflector import cone_of
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.study.config.plan import Plan
from patterncraft.study.config.ranges import METRIC_LIMITS, RATE_LIMIT, Limit, read_limit
from patterncraft.study.designs.cases import Deployer
from patterncraft.study.designs.design import Design
from patterncraft.study.designs.sources import ParametricModel
from patterncraft.study.montecarlo.engine import Engine
from patterncraft.study.montecarlo.statistics import least
from patterncraft.study.optimization.successive_halving import Score

Parameters = Mapping[str, float]


class Candidate(NamedTuple):
    """A model at one set of parameters."""

    designs: list[Design]
    """One a frequency, or none if the model refuses these parameters."""
    misses: dict[Limit, float | None]
    """Each limit that its pattern breaks, with the value at the worst frequency."""
    refusal: str = ""

    @property
    def is_admissible(self) -> bool:
        return bool(self.designs) and not self.misses

    @property
    def shortfall(self) -> float:
        """How far it is from meeting the limits, each miss as a share of its bound."""
        misses = self.misses.items()
        return sum(limit.shortfall(value) / max(abs(limit.bound), 1.0) for limit, value in misses)


class Evaluator:
    """Builds and scores the candidates of a plan that has a single combination."""

    def __init__(self, engine: Engine, plan: Plan, model: ParametricModel) -> None:
        self.engine, self.plan, self.model = engine, plan, model
        (self.planned,), (self.system,) = plan.scenarios, plan.systems
        self.limits = [read_limit(text) for text in plan.study.limits]

    def build(self, points: Sequence[Parameters], stage: str) -> list[Candidate]:
        return build_candidates(self.engine, self.model, points, self.limits, stage)

    def score(self, candidates: Sequence[Candidate], drops: range, stage: str) -> list[Score]:
        """Score each candidate by the worst of its frequencies."""
        designs = [design for candidate in candidates for design in candidate.designs]
        deployer = Deployer(self.engine, self.planned, self.plan.study.band)
        deployer.deploy(designs)
        cases = {design: deployer.case(self.system, design) for design in designs}
        summaries = self.engine.evaluate(list(cases.values()), drops, stage)
        scores = []
        for candidate in candidates:
            own = [summaries[cases[design]] for design in candidate.designs]
            shortfall = max(self.median_shortfall(summary.median.value) for summary in own)
            scores.append(Score(least([summary.likely for summary in own]), shortfall))
        return scores

    def median_shortfall(self, median_mbps: float) -> float:
        return sum(lim.shortfall(median_mbps) for lim in self.limits if lim.quantity == RATE_LIMIT)


def build_candidates(
    engine: Engine,
    model: ParametricModel,
    points: Sequence[Parameters],
    limits: Sequence[Limit] = (),
    stage: str = "Building designs",
) -> list[Candidate]:
    """Build a model at each point, and check the limits that need no simulation."""
    candidates = []
    for candidate in engine.workers.map(partial(_candidate, model, limits), points):
        candidates.append(candidate)
        engine.progress.step(stage, len(candidates) / len(points))
    return candidates


def _candidate(model: ParametricModel, limits: Sequence[Limit], point: Parameters) -> Candidate:
    try:
        designs = model.designs(point)
    except PatterncraftError as error:
        return Candidate([], {}, str(error))
    limits = [limit for limit in limits if limit.quantity != RATE_LIMIT]
    quantities = {limit.quantity for limit in limits}
    values = [_limited_values(design.pattern, quantities) for design in designs]
    worst = {lim: max((v[lim.quantity] for v in values), key=lim.shortfall) for lim in limits}
    return Candidate(designs, {lim: x for lim, x in worst.items() if lim.shortfall(x)})


def _limited_values(pattern: RadiationPattern, quantities: set[str]) -> dict[str, float | None]:
    """Return at least these quantities of a pattern, with None for one that it does not give."""
    values: dict[str, float | None] = {}
    if quantities & set(METRIC_LIMITS):
        values |= vars(measure(pattern, sphere="directivity_dbi" in quantities))
    if "peak_elevation_deg" in quantities:
        peak = sphere_peak(pattern) if pattern.has_elevation else None
        values["peak_elevation_deg"] = round(peak.elevation_deg, 2) + 0.0 if peak else None
    if "s11_db" in quantities:
        if pattern.info.port is None:
            raise PatterncraftError(
                "A limit on s11_db needs a model with a port. Use a cone with feed=dipole."
            )
        values["s11_db"] = pattern.info.port.s11_db
    if sizes := quantities & {"diameter_mm", "depth_mm"}:
        if (cone := cone_of(pattern)) is None:
            raise PatterncraftError(f"Only a cone has a size, so {min(sizes)} cannot be limited.")
        values |= {"diameter_mm": cone.diameter_mm, "depth_mm": cone.depth_mm}
    return values
