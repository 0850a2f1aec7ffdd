"""Network-wide max-min on one 19-cell drop: the default solver against CVXPY, at the same gap."""

from functools import partial

from benchmarks.timing import Ratio, best_time_s
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.network.downlink import solve_downlink
from patterncraft.network.drops import draw_drops
from patterncraft.network.links import link_source
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.scenario import Scenario
from patterncraft.network.settings import Setting
from patterncraft.network.system import System
from patterncraft.study.designs.deployment import deploy


def measure() -> list[Ratio]:
    return [compare("secmp", 200)]


def compare(setting: Setting, at_least_faster: float) -> Ratio:
    import cvxpy  # noqa: F401  (its import is not part of the timing)

    system = System(Scenario(), setting, "mr", "cpa-nmf", pilot_reuse=1)
    pattern = deploy(load_pattern("arp-3"), system.scenario, "lossless").pattern
    links = link_source(system, pattern)(draw_drops(system.scenario, system.layout, 0, [0]))
    solve = partial(solve_downlink, system, links)
    return Ratio(
        work=f"cpa-nmf for one {setting} drop",
        against="bisection in CVXPY",
        ours_s=best_time_s(partial(solve, Solver())),
        theirs_s=best_time_s(partial(solve, Solver("cvxpy")), repeats=1, warm_up=False),
        at_least_faster=at_least_faster,
    )
