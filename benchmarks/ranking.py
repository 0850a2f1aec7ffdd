"""What one more design costs on one drop, against one NumPy pass over as many links."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

import patterncraft as pc
from benchmarks.timing import Ratio, cpu_s, paired_s, time_s
from patterncraft.network.scenario import Scenario
from patterncraft.network.settings import SETTINGS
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


def panels(count: int, **options: float) -> list[str]:
    """Return the baseline of macro-urban at distinct beamwidths."""
    own = {"elements": 3, "spacing_wavelengths": 0.7, "electrical_tilt_deg": 9} | options
    text = ",".join(f"{key}={value}" for key, value in own.items())
    return [f"3gpp:beamwidth_deg={width:.2f},{text}" for width in np.linspace(50, 110, count)]


def numpy_pass_s(users: int = 342) -> float:
    rng = np.random.default_rng(0)
    az, beta = rng.uniform(0, 360, (57, users)), rng.random((57, users))
    grid, db = np.arange(360.0), -30 * rng.random(360)

    def passes() -> None:
        for _ in range(100):
            (10 ** (np.interp(az, grid, db, period=360) / 10) * beta).sum(0)

    return cpu_s(passes) / 100


def rank(designs: Sequence[Any], **options: Any) -> None:
    """Run a whole ranking, so that scaling, tabulating, statistics and metrics all count."""
    with warnings.catch_warnings(action="ignore", category=pc.PatterncraftWarning):
        pc.rank(designs, **options)


def ranking_s(designs: int, drops: int = DROPS, **options: Any) -> float:
    """Return the wall time of a ranking of sampled designs."""
    return time_s(partial(rank, sampled_designs(designs), drops=drops, **options))


def evaluate(system: System, designs: Sequence[pc.RadiationPattern], drops: int) -> None:
    """A ranking runs an isotropic setting only once, so the settings are timed in the engine."""
    with open_workers(1, None) as workers:
        Engine(workers).evaluate([Case(system, each) for each in designs], range(drops), "")


def one_more_s(run: Callable[..., None], designs: Sequence[Any], drops: int) -> float:
    """Return what each design after the first adds to a run, for each drop."""
    all_s, first_s = (cpu_s(partial(run, some, drops=drops)) for some in (designs, designs[:1]))
    return (all_s - first_s) / ((len(designs) - 1) * drops)


def compare(
    work: str,
    run: Callable[..., None],
    designs: Sequence[Any],
    target: float,
    *,
    drops: int = DROPS,
    users: int = 342,
    rounds: int = 3,
) -> Ratio:
    run(designs[:1], drops=2)
    ours_s = partial(one_more_s, run, designs, drops)
    return Ratio(work, _AGAINST, *paired_s(ours_s, partial(numpy_pass_s, users), rounds), target)


def measure() -> Iterator[Ratio]:
    paper, macro = partial(rank, workers=1), partial(rank, workers=1, scenario="macro-urban")
    yield compare("One more design, the paper's network", paper, sampled_designs(51), 40, rounds=5)
    for setting, rules in SETTINGS.items():
        run = partial(evaluate, System(Scenario(), setting, "zf", "dpa-pmf"))
        designs = [pc.Isotropic() for _ in range(11)] if rules.isotropic else sampled_designs(11)
        yield compare(f"The same, {setting} with zf and dpa-pmf", run, designs, 10)
    for work, specs in (
        ("One more design, macro-urban", panels(13)),
        ("The same, mechanically tilted", panels(13, downtilt_deg=4)),
    ):
        yield compare(work, macro, specs, 5, drops=500, users=570)
