"""Designs as a workshop builds them, with each dimension somewhere within its tolerance.

Errors are uniform and independent. A search gives every design the same errors, so that
comparisons are paired, and its winner is then assessed with new ones.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from patterncraft.antenna.cone.reflector import cone_of
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.formats.spec.grammar import split_spec
from patterncraft.formats.text.numbers import finite_number
from patterncraft.study.config.ranges import TOLERANCE_UNITS
from patterncraft.study.designs.design import Design
from patterncraft.study.montecarlo.statistics import Estimate
from patterncraft.study.optimization.evaluation import Candidate, Evaluator, Parameters
from patterncraft.study.optimization.successive_halving import Score
from patterncraft.study.results.record import AsBuilt
from patterncraft.units import FloatArray

REACHED_SHARE = 0.9
SEARCH_BUILDS, ASSESSED_BUILDS = 16, 64

# Wire is bought, and far more exact than anything that is cut or rolled.
_MADE_IN_THE_WORKSHOP = (
    "height_mm",
    "taper_deg",
    "base_radius_mm",
    "ground_radius_mm",
    "feed_height_mm",
    "dipole_length_mm",
)


class Workshop:
    """Builds copies of designs within the stated tolerances."""

    def __init__(self, evaluator: Evaluator, stated: Mapping[str, float], sample: Design) -> None:
        self.evaluator, self.stated = evaluator, stated
        self.tolerances = self._tolerances_of(sample)
        self._rng = np.random.default_rng(evaluator.plan.study.seed)
        self._search_errors = self._draw_errors(SEARCH_BUILDS)
        self._order = list(range(SEARCH_BUILDS))
        self._meets: dict[Design, bool] = {}

    def meets_limits(self, design: Design) -> bool:
        """Whether all the search's builds of a design can be made, and meet the limits."""
        if design not in self._meets:
            self._meets[design] = all(self._build_meets(design, n) for n in list(self._order))
        return self._meets[design]

    def score(self, designs: Sequence[Design], drops: range) -> list[Score]:
        """Score each design by the rate that 9 in 10 of its builds reach."""
        scores = []
        for place, design in enumerate(designs, 1):
            stage = f"Building leader {place} of {len(designs)} within the tolerances"
            rates, met = self._outcomes(design, self._search_errors, drops, stage)
            scores.append(Score(_reached(rates), shortfall=1 - float(np.mean(met))))
        return scores

    def assess(self, design: Design, nominal_mbps: float, drops: range) -> AsBuilt:
        """Return how new builds of the winner turn out."""
        errors = self._draw_errors(ASSESSED_BUILDS)
        rates, met = self._outcomes(design, errors, drops, "Building the winner within tolerances")
        reached = _reached(rates)
        return AsBuilt(
            tolerances=self.tolerances,
            nominal_rate_mbps=nominal_mbps,
            likely_rate_mbps=reached.value,
            likely_rate_ci_mbps=reached.interval,
            rates_mbps=[rate.value for rate in rates],
            meets_limits=met,
        )

    def _build_meets(self, design: Design, build: int) -> bool:
        (candidate,) = self._build(design, self._search_errors[[build]], "Checking built designs")
        if not candidate.is_admissible:  # the next design will probably fail here too
            self._order.sort(key=lambda other: other != build)
        return candidate.is_admissible

    def _outcomes(
        self, design: Design, errors: FloatArray, drops: range, stage: str
    ) -> tuple[list[Estimate], list[bool]]:
        """Return each build's rate, and whether it meets the limits. An impossible one has 0."""
        builds = self._build(design, errors, stage)
        made = [build for build in builds if build.designs]
        scores = self.evaluator.score(made, drops, stage)
        rates = [score.likely for score in scores]
        met = [b.is_admissible and not s.shortfall for b, s in zip(made, scores, strict=True)]
        failed = len(builds) - len(made)
        return rates + [Estimate(0.0, np.zeros(1))] * failed, met + [False] * failed

    def _build(self, design: Design, errors: FloatArray, stage: str) -> list[Candidate]:
        return self.evaluator.build([self._with_errors(design, row) for row in errors], stage)

    def _with_errors(self, design: Design, errors: FloatArray) -> Parameters:
        nominal = self._dimensions(design)
        built = dict(design.parameters)
        for (name, tolerance), error in zip(self.tolerances.items(), errors.tolist(), strict=True):
            built[name] = nominal[name] + error * tolerance
        if (cone := cone_of(design.pattern)) is None:
            return built
        if "height_mm" in built:
            built["height_mm"] = max(built["height_mm"], 0.0) if cone.has_wall else 0.0
        # The disc is cut to carry the wall: flush with it, if the design has no flange.
        if cone.has_wall and "ground_radius_mm" in nominal:
            base_mm = built.get("base_radius_mm", cone.base_radius_mm)
            is_flush = cone.ground_radius_mm == cone.base_radius_mm
            ground_mm = 0.0 if is_flush else built.get("ground_radius_mm", cone.ground_radius_mm)
            built["ground_radius_mm"] = max(ground_mm, base_mm)
        return built

    def _dimensions(self, design: Design) -> dict[str, float]:
        """Return the numbers that can be changed: those on a model's spec, and the varied ones."""
        spec = self.evaluator.model.spec and design.pattern.info.spec
        texts = split_spec(spec)[1] if spec else {}
        numbers = {name: finite_number(text) for name, text in texts.items()}
        return {name: x for name, x in numbers.items() if x is not None} | dict(design.parameters)

    def _tolerances_of(self, design: Design) -> dict[str, float]:
        """Return a tolerance for each dimension. A unit stands for all dimensions in that unit."""
        dimensions = self._dimensions(design)
        made = _MADE_IN_THE_WORKSHOP if cone_of(design.pattern) else design.parameters
        tolerances: dict[str, float] = {}
        for unit in (key for key in self.stated if key in TOLERANCE_UNITS):
            names = [name for name in made if name in dimensions and name.endswith(f"_{unit}")]
            if not names:
                raise PatterncraftError(
                    f"The tolerance in {unit} applies to nothing, since no varied parameter is in "
                    f"{unit}. Remove it, or name a parameter instead of the unit."
                )
            tolerances |= dict.fromkeys(names, self.stated[unit])
        for name in (key for key in self.stated if key not in TOLERANCE_UNITS):
            if name not in dimensions:
                choices = [*TOLERANCE_UNITS, *dimensions]
                raise PatterncraftError(
                    f"'{name}' cannot have a tolerance. {suggest(name, choices)}"
                )
            tolerances[name] = self.stated[name]
        return tolerances

    def _draw_errors(self, builds: int) -> FloatArray:
        """Return evenly spread errors from -1 to 1, by build and dimension."""
        from scipy.stats import qmc

        return 2 * qmc.Sobol(len(self.tolerances), seed=self._rng).random(builds) - 1


def _reached(rates: Sequence[Estimate]) -> Estimate:
    """Return the rate that 9 in 10 builds reach, found afresh in each resample of the drops."""
    level = 1 - REACHED_SHARE
    resampled = np.broadcast_arrays(*(rate.resampled for rate in rates))
    value = np.quantile([rate.value for rate in rates], level, method="inverted_cdf")
    return Estimate(float(value), np.quantile(resampled, level, axis=0, method="inverted_cdf"))
