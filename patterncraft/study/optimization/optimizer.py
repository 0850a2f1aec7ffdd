"""Searching a parametric model for the design with the highest rate."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from patterncraft.errors import PatterncraftError, listed
from patterncraft.study.analysis.simulation import Rankings, rank_designs
from patterncraft.study.config.plan import Plan
from patterncraft.study.config.ranges import read_tolerances, search_space
from patterncraft.study.designs.design import Design, joined, with_options
from patterncraft.study.designs.lineup import untuned_lineups
from patterncraft.study.designs.sources import ParametricModel
from patterncraft.study.montecarlo.engine import Engine
from patterncraft.study.montecarlo.statistics import least
from patterncraft.study.optimization.as_built import REACHED_SHARE, Workshop
from patterncraft.study.optimization.check_3d import check_in_3d
from patterncraft.study.optimization.evaluation import Candidate, Evaluator
from patterncraft.study.optimization.successive_halving import (
    Point,
    Round,
    Score,
    distinct_peaks,
    successive_halving,
)
from patterncraft.study.optimization.tolerance import find_tolerances
from patterncraft.study.results.record import Check3d, Optimum, Tolerance, Trial

# The search draws drops from here on, so that the final ranking's drops are new to its winner
# and are the ones that a plain `rank` with the same seed uses.
_FIRST_SEARCH_DROP = 2**31
_MOST_REFUSED = 0.8
_CARRIED_PEAKS = 8
# Where no design of the first sample meets the limits, the search closes in on the nearest ones.
_APPROACH_RADII = (0.2, 0.14, 0.1, 0.05, 0.02, 0.01, 0.003)
_APPROACHED, _APPROACH_SAMPLES_PER_DIMENSION = 4, 8


class Optimizer:
    """One search, from the first sample to the checks of its winner."""

    def __init__(self, engine: Engine, plan: Plan, model: ParametricModel) -> None:
        self.engine, self.plan, self.study, self.model = engine, plan, plan.study, model
        self.space = search_space(self.study.optimize)
        self.evaluator = Evaluator(engine, plan, model)
        if (system := self.evaluator.system).rules.isotropic:
            raise PatterncraftError(
                f"Antennas are isotropic in {system.setting}, so there is nothing to "
                "optimise. Choose secmd, secmp or compsec."
            )
        self.warnings: list[str] = []
        self._candidates: dict[Point, Candidate] = {}
        self._trials: dict[Point, Trial] = {}
        self._workshop: Workshop | None = None
        self._carried: list[Point] = []  # the leader as built, and then the nominal peaks

    def run(
        self, others: Sequence[Design], baselines: Mapping[str, Sequence[Design]]
    ) -> tuple[list[Design], Rankings, Optimum]:
        """Search, then rank the winner, the best starting design and ``others`` on fresh drops."""
        start, best = successive_halving(
            self.space, self._search_scores, self.study.drops, self.study.seed
        )
        winner, first = (self._candidates[point].designs for point in (best, start))
        designs = joined(list(dict.fromkeys([*winner, *first])), others)
        rankings = rank_designs(
            self.engine, self.plan, untuned_lineups(self.plan, designs, baselines)
        )
        own, starting = (
            [entry for entry in rankings.combinations[0].entries if entry.design in family]
            for family in (winner, first)
        )
        likely = least([entry.likely for entry in own])
        lead = likely - least([entry.likely for entry in starting])
        self.warnings += self._search_warnings(best, min(e.row.median_rate_mbps for e in own))
        parameters, drops = self._named(best), rankings.drops
        optimum = Optimum(
            design=own[-1].design.name,
            spec=self.model.spec and with_options(self.model.spec, **parameters),
            parameters=parameters,
            bounds=dict(zip(parameters, zip(*self.space[:2], strict=True), strict=True)),
            start=starting[-1].design.name,
            lead_mbps=lead.value,
            lead_ci_mbps=lead.interval,
            tolerances=self._tolerances(best, likely.value, drops) if likely.value else {},
            as_built=self._workshop.assess(winner[0], likely.value, drops)
            if self._workshop
            else None,
            evaluations=self.engine.evaluations,
            trials=list(self._trials.values()),
            checks_3d=self._checks_3d(start, best, len(drops)),
        )
        self.warnings += _winner_warnings(optimum)
        return designs, rankings, optimum

    def _named(self, point: Point) -> dict[str, float]:
        return dict(zip(self.study.optimize, point, strict=True))

    def _checks_3d(self, start: Point, best: Point, drops: int) -> list[Check3d]:
        """Set the winner against the model as it was given, and the best of the first sample."""
        given = self.evaluator.build([{}], "Building designs")[0].designs if self.model.spec else []
        sampled = self._candidates[start].designs if start != best else []
        starts = [family for family in (given, sampled) if family]
        try:
            return check_in_3d(
                self.engine, self.plan, self._candidates[best].designs, starts, drops
            )
        except PatterncraftError as error:  # the search itself must not be lost
            self.warnings.append(f"The winner could not be checked in three dimensions. {error}")
            return []

    def _admissible(self, points: Iterable[Point]) -> list[Point]:
        """Return the points that can be built, and whose patterns meet the limits."""
        points = list(dict.fromkeys(points))
        new = [point for point in points if point not in self._candidates]
        built = self.evaluator.build([self._named(point) for point in new], "Building designs")
        for point, candidate in zip(new, built, strict=True):
            self._candidates[point] = (
                candidate._replace(designs=[]) if candidate.misses else candidate
            )
        return [point for point in points if self._candidates[point].is_admissible]

    def _refusals(self) -> list[str]:
        return [each.refusal for each in self._candidates.values() if each.refusal]

    def _scores(self, points: Sequence[Point], drops: range, stage: str) -> dict[Point, Score]:
        candidates = [self._candidates[point] for point in points]
        return dict(zip(points, self.evaluator.score(candidates, drops, stage), strict=True))

    def _search_scores(
        self, points: Sequence[Point], drops: int, stage: Round
    ) -> dict[Point, Score]:
        points = self._admissible([*points, *self._carried])
        if len(refusals := self._refusals()) > _MOST_REFUSED * len(self._candidates):
            raise PatterncraftError(
                f"The model refuses {len(refusals)} of the {len(self._candidates)} designs "
                f"tried. One: {refusals[0]} Narrow the bounds or, for whole numbers, add a "
                "step, as in 2:32:1."
            )
        points = points or self._approach_limits()
        if self.study.tolerances and self._workshop is None:
            sample = self._candidates[points[0]].designs[0]
            self._workshop = Workshop(
                self.evaluator, read_tolerances(self.study.tolerances), sample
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
        if self._workshop is None:
            return scores
        return self._as_built_scores(self._workshop, scores, indices, stage)

    def _as_built_scores(
        self, workshop: Workshop, nominal: dict[Point, Score], drops: range, stage: Round
    ) -> dict[Point, Score]:
        """Score the leading peaks as built. The next round looks around them alone."""

        def design(point: Point) -> Design:
            return self._candidates[point].designs[0]

        def peaks(points: Sequence[Point]) -> list[Point]:
            return distinct_peaks(points, self.space, stage.radius, stage.built) if points else []

        order = remaining = sorted(nominal, key=lambda point: nominal[point].order)
        while failed := [p for p in peaks(remaining) if not workshop.meets_limits(design(p))]:
            remaining = [point for point in remaining if point not in failed]
        leaders = [*(peaks(remaining) or peaks(order)), *self._carried[:1]]
        leaders = list(dict.fromkeys(leaders))
        scores = dict(
            zip(leaders, workshop.score([design(p) for p in leaders], drops), strict=True)
        )
        leader = min(scores, key=lambda point: scores[point].order)
        # On few drops a peak can fall behind by chance, so the others are compared again.
        self._carried = [leader, *distinct_peaks(order, self.space, stage.radius, _CARRIED_PEAKS)]
        return scores

    def _approach_limits(self) -> list[Point]:
        """Return points that meet the limits, found around those that miss them by least."""
        rng, span = np.random.default_rng(self.study.seed), self.space.high - self.space.low
        samples = _APPROACH_SAMPLES_PER_DIMENSION * span.size
        for radius in _APPROACH_RADII:
            nearest = self._by_shortfall()[:_APPROACHED]
            if self._candidates[nearest[0]].shortfall == math.inf:
                break
            centres = np.repeat(nearest, samples, axis=0)
            around = centres + rng.uniform(-radius, radius, centres.shape) * span
            if points := self._admissible(self.space.snap(around)):
                return points
        nearest_point = self._by_shortfall()[0]
        misses = [
            f"{limit.quantity} is {'unknown' if value is None else format(value, '.6g')}"
            for limit, value in self._candidates[nearest_point].misses.items()
        ]
        place = ", ".join(f"{name}={value:g}" for name, value in self._named(nearest_point).items())
        raise PatterncraftError(
            f"None of the {len(self._candidates)} designs tried meets "
            f"{' and '.join(map(str, self.evaluator.limits))}. The nearest is at {place}, where "
            f"{listed(misses)}. Relax a limit, or move the bounds."
        )

    def _by_shortfall(self) -> list[Point]:
        missing = [point for point, candidate in self._candidates.items() if candidate.misses]
        return sorted(missing, key=lambda point: self._candidates[point].shortfall)

    def _search_warnings(self, best: Point, median_mbps: float) -> Iterator[str]:
        if refusals := self._refusals():
            yield (
                f"{len(refusals)} of the {len(self._candidates)} designs tried cannot be "
                f"built, and are left out. One: {refusals[0]}"
            )
        if self.evaluator.median_shortfall(median_mbps):
            yield (
                f"On fresh drops the winner's median rate is {median_mbps:.4g} Mbit/s, which "
                "misses the limit. Either the limit is out of reach, or it needs a little margin."
            )
        is_limited = any(limit.quantity == "s11_db" for limit in self.evaluator.limits)
        has_port = self._candidates[best].designs[0].pattern.info.port is not None
        if has_port and self.evaluator.planned.gain == "lossless" and not is_limited:
            yield (
                "The search compared the patterns' shapes alone, so it ignored the match. Add "
                '--gain absolute, or --limit "s11_db<=-10".'
            )
        for name, value, low, high, step in zip(
            self.study.optimize, best, *self.space, strict=True
        ):
            if min(value - low, high - value) < step / 2:
                yield f"The winner lies on the bound {name}={value:g}. Better ones may lie beyond."

    def _tolerances(self, best: Point, rate_mbps: float, drops: range) -> dict[str, Tolerance]:
        def rates_at(points: Sequence[Point]) -> dict[Point, float]:
            scores = self._scores(self._admissible(points), drops, "Finding each parameter's range")
            return {point: s.likely.value for point, s in scores.items() if not s.shortfall}

        found = find_tolerances(self.space, best, rate_mbps, rates_at)
        return dict(zip(self.study.optimize, found, strict=True))


def _winner_warnings(optimum: Optimum) -> Iterator[str]:
    if (built := optimum.as_built) and np.mean(built.meets_limits) < REACHED_SHARE:
        yield (
            f"Only {sum(built.meets_limits)} of {len(built.meets_limits)} builds of the winner can "
            "be made and meet the limits. Relax a limit, or hold closer tolerances."
        )
    for check in optimum.checks_3d:
        if check.is_gain_gone:
            yield (
                f"In three dimensions the winner's gain over the starting design {check.start} is "
                f"gone: it reaches {check.winner_3d_mbps:.3g} Mbit/s against "
                f"{check.start_3d_mbps:.3g}. The search saw only the azimuth cut. Search again "
                "with --set geometry=3d."
            )
