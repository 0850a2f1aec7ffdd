"""Searching a parametric model for the design with the highest rate."""

import itertools
from collections.abc import Iterable, Sequence

from patterncraft.antenna.analysis.metrics import measure
from patterncraft.errors import PatterncraftError
from patterncraft.study.analysis.simulation import Rankings, rank_designs
from patterncraft.study.config.plan import Plan
from patterncraft.study.config.ranges import RATE_LIMIT, read_limit, search_space
from patterncraft.study.designs.deployment import deploy
from patterncraft.study.designs.design import Design, joined, with_options
from patterncraft.study.designs.sources import ParametricModel
from patterncraft.study.montecarlo.engine import Case, Engine
from patterncraft.study.montecarlo.statistics import least
from patterncraft.study.optimization.successive_halving import Point, Score, successive_halving
from patterncraft.study.optimization.sweep import build_designs
from patterncraft.study.optimization.tolerance import find_tolerances
from patterncraft.study.results.record import Optimum, Tolerance, Trial

# The search draws drops from here on, so that the final ranking's drops are new to its winner
# and are the ones that a plain `rank` with the same seed uses.
_FIRST_SEARCH_DROP = 2**31
_MOST_REFUSED = 0.8


class Optimizer:
    """One search, from the first sample to the tolerances around its winner."""

    def __init__(self, engine: Engine, plan: Plan, model: ParametricModel) -> None:
        self.engine, self.plan, self.study, self.model = engine, plan, plan.study, model
        self.space = search_space(self.study.optimize)
        self.limits = [read_limit(text) for text in self.study.limits]
        (self.system,) = plan.systems
        if self.system.rules.isotropic:
            raise PatterncraftError(
                f"Antennas are isotropic in {self.system.setting}, so there is nothing to "
                "optimise. Choose secmd, secmp or compsec."
            )
        self.warnings: list[str] = []
        self._families: dict[Point, list[Design]] = {}
        self._refusals: list[str] = []
        self._trials: dict[Point, Trial] = {}

    def run(self, others: Sequence[Design]) -> tuple[list[Design], Rankings, Optimum]:
        """Search, then rank the winner, the best starting design and ``others`` on fresh drops."""
        found = successive_halving(
            self.space, self._search_scores, self.study.drops, self.study.seed
        )
        if found is None:
            raise PatterncraftError(self._why_nothing_was_found())
        start, best = found
        designs = [*itertools.chain(*(self._families[p] for p in dict.fromkeys([best, start])))]
        designs = joined(designs, others)
        rankings = rank_designs(self.engine, self.plan, designs)
        entries = rankings.combinations[0].entries
        own, first = (
            [entry for entry in entries if entry.design in self._families[point]]
            for point in (best, start)
        )
        likely = least([entry.likely for entry in own])
        lead = likely - least([entry.likely for entry in first])
        self._warn_about(best, min(entry.row.median_rate_mbps for entry in own))
        parameters = self._named(best)
        tolerances = self._tolerances(best, likely.value, rankings.drops) if likely.value else {}
        optimum = Optimum(
            design=own[-1].design.name,
            spec=self.model.spec and with_options(self.model.spec, **parameters),
            parameters=parameters,
            bounds=dict(zip(parameters, zip(*self.space[:2], strict=True), strict=True)),
            start=first[-1].design.name,
            lead_mbps=lead.value,
            lead_ci_mbps=lead.interval,
            tolerances=tolerances,
            evaluations=self.engine.evaluations,
            trials=list(self._trials.values()),
        )
        return designs, rankings, optimum

    def _named(self, point: Point) -> dict[str, float]:
        return dict(zip(self.study.optimize, point, strict=True))

    def _admissible(self, points: Iterable[Point]) -> list[Point]:
        """Return the points that can be built, and whose patterns meet the limits."""
        points = list(points)
        new = [point for point in points if point not in self._families]
        built = build_designs(self.engine, self.model, [self._named(point) for point in new])
        self._families.update(zip(new, built.families, strict=True))
        self._refusals += built.refusals
        return [
            point for point in points if self._families[point] and self._meets_pattern_limits(point)
        ]

    def _meets_pattern_limits(self, point: Point) -> bool:
        limits = [limit for limit in self.limits if limit.quantity != RATE_LIMIT]
        sphere = any(limit.quantity == "directivity_dbi" for limit in limits)
        metrics = (measure(d.pattern, sphere=sphere) for d in self._families[point] if limits)
        return not any(
            limit.shortfall(getattr(m, limit.quantity)) for m in metrics for limit in limits
        )

    def _median_shortfall(self, median_mbps: float) -> float:
        return sum(lim.shortfall(median_mbps) for lim in self.limits if lim.quantity == RATE_LIMIT)

    def _scores(self, points: Sequence[Point], drops: range, stage: str) -> dict[Point, Score]:
        """Score each point by the worst of its frequencies."""

        def case(design: Design) -> Case:
            return Case(
                self.system, deploy(design.pattern, self.system.scenario, self.study.gain).pattern
            )

        designs = [design for point in points for design in self._families[point]]
        cases = dict(zip(designs, self.engine.workers.threads.map(case, designs), strict=True))
        summaries = self.engine.evaluate(list(cases.values()), drops, stage)
        scores = {}
        for point in points:
            own = [summaries[cases[design]] for design in self._families[point]]
            shortfall = max(self._median_shortfall(summary.median.value) for summary in own)
            scores[point] = Score(least([summary.likely for summary in own]), shortfall)
        return scores

    def _search_scores(self, points: Sequence[Point], drops: int) -> dict[Point, Score]:
        points = self._admissible(points)
        if len(self._refusals) > _MOST_REFUSED * len(self._families):
            raise PatterncraftError(
                f"The model refuses {len(self._refusals)} of the {len(self._families)} designs "
                f"tried. One: {self._refusals[0]} Narrow the bounds or, for whole numbers, add a "
                "step, as in 2:32:1."
            )
        indices = range(_FIRST_SEARCH_DROP, _FIRST_SEARCH_DROP + drops)
        scores = self._scores(points, indices, f"Comparing {len(points)} designs on {drops} drops")
        for point, score in scores.items():
            self._trials[point] = Trial(
                parameters=self._named(point),
                likely_rate_mbps=score.likely.value,
                drops=drops,
                meets_limits=not score.shortfall,
            )
        return scores

    def _why_nothing_was_found(self) -> str:
        return (
            f"None of the {len(self._families)} designs sampled meets "
            f"{' and '.join(map(str, self.limits))}. Relax a limit, or move the bounds."
        )

    def _warn_about(self, best: Point, median_mbps: float) -> None:
        if self._refusals:
            self.warnings.append(
                f"{len(self._refusals)} of the {len(self._families)} designs tried cannot be "
                f"built, and are left out. One: {self._refusals[0]}"
            )
        if self._median_shortfall(median_mbps):
            self.warnings.append(
                f"On fresh drops the winner's median rate is {median_mbps:.4g} Mbit/s, which "
                "misses the limit. Either the limit is out of reach, or it needs a little margin."
            )
        for name, value, low, high, step in zip(
            self.study.optimize, best, *self.space, strict=True
        ):
            if min(value - low, high - value) < step / 2:
                self.warnings.append(
                    f"The winner lies on the bound {name}={value:g}. Better ones may lie beyond."
                )

    def _tolerances(self, best: Point, rate_mbps: float, drops: range) -> dict[str, Tolerance]:
        def rates_at(points: Sequence[Point]) -> dict[Point, float]:
            scores = self._scores(self._admissible(points), drops, "Finding tolerances")
            return {point: s.likely.value for point, s in scores.items() if not s.shortfall}

        found = find_tolerances(self.space, best, rate_mbps, rates_at)
        return dict(zip(self.study.optimize, found, strict=True))
