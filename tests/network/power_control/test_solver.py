import numpy as np
import pytest

from patterncraft.antenna.models import IdealSector
from patterncraft.errors import PatterncraftError
from patterncraft.network.drops import draw_drops
from patterncraft.network.power_control import bisection, duality
from patterncraft.network.power_control.allocation import solve_downlink
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.scenario import PRESETS, Scenario
from patterncraft.network.system import System
from tests.network import golden

REGIMES = {
    "noise": {"bs_power_dbm": 0},
    "interference": {"cell_radius_m": 100, "min_distance_m": 10},
    "shadowing": {"shadowing_db": 8},
    "empty-arrays": {"users_per_cell": 1},
    "unserved": {},
}
STRENGTH = np.array([[[1.0, 3.0, 0.0], [2.0, 0.5, 0.0], [0.0, 1.0, 0.0]]])


@pytest.mark.parametrize("case", golden.cases("cpa-nmf", "dpa-nmf"), ids=golden.case_id)
def test_golden(case):
    system, drops, pattern = golden.set_up(case)
    found = solve_downlink(system, drops.link_gain(pattern, 0), drops.sector[0], Solver())
    assert found.allocation.fallbacks == 0
    expected, rtol = (case["sinr"], 1e-5) if "sinr" in case else (case["min_sinr"], 1e-3)
    np.testing.assert_allclose(found.received.sinr.ravel(), expected, rtol=rtol)


@pytest.mark.parametrize("regime", REGIMES)
@pytest.mark.parametrize(("setting", "precoder"), [("secmp", "mr"), ("compsec", "zf")])
def test_solvers_agree(regime, setting, precoder):
    scenario = Scenario(**{"rings": 1, "users_per_cell": 3, **REGIMES[regime]})
    system = System(scenario, setting, precoder, "cpa-nmf", 1)
    drops = draw_drops(scenario, system.layout, 0, [0])
    gain = drops.link_gain(golden.SampledPattern(**golden.GOLDEN["pattern"]), 0)
    if regime == "unserved":
        gain[:, ::4] = 0
    served, reached = gain.any(axis=0), []
    for method in ("default", "cvxpy"):
        allocation, received = solve_downlink(system, gain, drops.sector[0], Solver(method))
        sinr = received.sinr.ravel()
        assert allocation.fallbacks == 0
        assert allocation.eta.sum(axis=-1).max() <= system.budget * (1 + 1e-12)
        assert not allocation.eta.sum(axis=1).ravel()[~served].any()
        np.testing.assert_allclose(sinr[served], sinr.max(), rtol=1e-7)
        reached.append((sinr.max(), sinr.max() * (1 + allocation.gap)))
    lower, upper = np.transpose(reached)
    assert lower.max() <= upper.min() * (1 + 1e-7)
    assert lower[0] == pytest.approx(lower[1], rel=1e-3)


@pytest.mark.parametrize("method", ["default", "cvxpy"])
def test_lone_user_gets_every_budget_and_empty_cell_nothing(method):
    strength = np.array([[[1.0], [2.0], [3.0]], [[0.0], [0.0], [0.0]]])
    eta = Solver(method, 1e-5).cell_max_min(strength, 1 / 3).eta
    np.testing.assert_allclose(eta[..., 0], [[1 / 3] * 3, [0] * 3], rtol=1e-3)


def test_fallback_is_counted_and_its_failure_raises(monkeypatch):
    expected = Solver().cell_max_min(STRENGTH, 1.0)
    solve = duality.solve_by_duality

    def stalled(coupling, gap):
        return solve(coupling, gap)._replace(upper=np.inf)

    monkeypatch.setattr(duality, "solve_by_duality", stalled)
    found = Solver().cell_max_min(STRENGTH, 1.0)
    assert found.fallbacks == 1
    np.testing.assert_allclose(found.eta, expected.eta, atol=1e-2)
    monkeypatch.setattr(bisection, "solve_by_bisection", stalled)
    with pytest.raises(PatterncraftError, match="wider gap"):
        Solver().cell_max_min(STRENGTH, 1.0)


def test_nearly_idle_arrays_do_not_stall_the_equalisation():
    system = System(Scenario(**REGIMES["interference"]), "compsec", "mr", "dpa-nmf", 3)
    drops = draw_drops(system.scenario, system.layout, 1, [9])
    gain = drops.link_gain(IdealSector(beamwidth_deg=60), 0)
    assert solve_downlink(system, gain, drops.sector[0], Solver()).allocation.fallbacks == 0


def test_prices_settle_where_one_user_needs_nearly_all_the_power(monkeypatch):
    """In this UMa drop duality span nine decades, and circle unless their strides shrink."""
    monkeypatch.delattr(bisection, "solve_by_bisection")
    system = System(Scenario(**PRESETS["3gpp-uma"]), "compsec", "mr", "cpa-nmf", 1)
    drops = draw_drops(system.scenario, system.layout, 0, [3])
    found = solve_downlink(system, drops.link_gain(IdealSector(), 0), drops.sector[0], Solver())
    assert found.allocation.gap <= 1e-3
