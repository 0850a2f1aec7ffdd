"""A fresh 3GPP UMa drop, from nothing to geometry SINR, against the handoverlab package."""

from functools import partial

from benchmarks.timing import Ratio, UnavailableError, cpu_s, paired_s
from patterncraft.antenna.models import ParabolicElement
from patterncraft.network.presets import PRESETS
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.study.analysis.coverage import coverage_figures
from patterncraft.study.montecarlo.engine import Case, Engine
from patterncraft.study.montecarlo.workers import open_workers

OUR_DROPS, THEIR_DROPS = 500, 20


def measure() -> list[Ratio]:
    try:
        from handoverlab.verify import calibration
    except ImportError:
        raise UnavailableError('the peer is missing: pip install ".[benchmark]"') from None
    system = System(Scenario(**PRESETS["3gpp-uma"].values, geometry="3d", boresight_offset_deg=30))
    case = Case(system, ParabolicElement(elements=10, electrical_tilt_deg=12))
    theirs = calibration.CalScenario("UMa", 6.0)

    def theirs_s(drops_a_call: int) -> float:
        calls = range(THEIR_DROPS // drops_a_call)
        users = drops_a_call * system.layout.users
        work_s = cpu_s(lambda: [calibration.simulate_drops(theirs, users, seed) for seed in calls])
        return work_s / THEIR_DROPS

    with open_workers(1, None) as workers:
        ours = partial(coverage_figures, Engine(workers), [case], range(OUR_DROPS))
        ours()
        return [
            Ratio(
                "A fresh UMa drop to geometry SINR",
                f"handoverlab 2.8.0, {drops} a call",
                *paired_s(lambda: cpu_s(ours) / OUR_DROPS, partial(theirs_s, drops), 7),
                20,
            )
            for drops in (1, THEIR_DROPS)
        ]
