"""What one more design costs on one drop, against one NumPy pass over as many links."""

import itertools
import warnings
from functools import partial
from typing import Any, get_args

import numpy as np

import patterncraft as pc
from benchmarks.timing import Ratio, paired_s, time_s
from patterncraft.network.scenario import Scenario
from patterncraft.network.settings import SETTINGS, Precoder
from patterncraft.network.system import System
from patterncraft.study.montecarlo.engine import Case, Engine
from patterncraft.study.montecarlo.workers import open_workers

DROPS = 1000
_AGAINST = "one NumPy pass"


def sampled_designs(count: int) -> list[pc.RadiationPattern]:
    """Return distinct patterns of 360 samples each."""
    angle_deg = np.arange(-180.0, 180.0)
    return [
        pc.SampledPattern(
            angle_deg, -np.minimum(12 * (angle_deg / width_deg) ** 2, 25), name=str(n)
        )
        for n, width_deg in enumerate(np.linspace(60, 130, count))
    ]


def numpy_pass_s() -> float:
    rng = np.random.default_rng(0)
    az, beta = rng.uniform(0, 360, (57, 342)), rng.random((57, 342))
    grid, db = np.arange(360.0), -30 * rng.random(360)

    def one_pass() -> None:
        (10 ** (np.interp(az, grid, db, period=360) / 10) * beta).sum(0)

    return float(np.median([time_s(one_pass) for _ in range(200)]))


def ranking_s(designs: int, drops: int = DROPS, **options: Any) -> float:
    """Time a whole ranking, so that scaling, tabulating, statistics and metrics all count."""
    with warnings.catch_warnings(action="ignore", category=pc.PatterncraftWarning):
        return time_s(partial(pc.rank, sampled_designs(designs), drops=drops, **options))


def engine_s(system: System, designs: int) -> float:
    """A ranking runs an isotropic setting only once, so the other settings time the engine."""
    isotropic = [pc.Isotropic() for _ in range(designs)]
    patterns = isotropic if system.rules.isotropic else sampled_designs(designs)
    with open_workers(1, None) as workers:
        cases = [Case(system, pattern) for pattern in patterns]
        return time_s(partial(Engine(workers).evaluate, cases, range(DROPS), ""))


def one_more_s(run_s: Any, extra: int) -> float:
    return (run_s(1 + extra) - run_s(1)) / (extra * DROPS)


def measure() -> list[Ratio]:
    ranking_s(1, drops=2)
    default_s = paired_s(partial(one_more_s, partial(ranking_s, workers=1), 50), numpy_pass_s, 7)
    ratios = [Ratio("One more design on one drop", _AGAINST, *default_s, 25)]
    for setting in SETTINGS:
        choices = itertools.product(get_args(Precoder), ("upa", "cpa-pmf", "dpa-pmf"))
        pairs_s = {
            choice: paired_s(
                partial(one_more_s, partial(engine_s, System(Scenario(), setting, *choice)), 15),
                numpy_pass_s,
                3,
            )
            for choice in choices
        }
        slowest, pair_s = max(pairs_s.items(), key=lambda item: item[1][0] / item[1][1])
        work = f"The same, {setting} at its slowest ({', '.join(slowest)})"
        ratios.append(Ratio(work, _AGAINST, *pair_s, 10))
    return ratios
