import numpy as np
import pytest

from patterncraft.antenna.models import IdealSector, ParabolicElement
from patterncraft.errors import PatterncraftError
from patterncraft.network.downlink import solve_downlink
from patterncraft.network.drops import draw_drops
from patterncraft.network.power_control import bisection, duality
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.presets import PRESETS
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from tests.network import golden
from tests.network.topology.made_up import scattered_sites

REGIMES = {
    "noise": {"bs_power_dbm": 0},
    "interference": {"cell_radius_m": 100, "min_distance_m": 10},
    "shadowing": {"shadowing_db": 8},
    "empty-arrays": {"users_per_cell": 1},
    "unserved": {},
}
STRENGTH = np.array([[1.0, 3.0, 0.0], [2.0, 0.5, 0.0], [0.0, 1.0, 0.0]]).T


@pytest.mark.parametrize("case", golden.cases("cpa-nmf", "dpa-nmf"), ids=golden.case_id)
def test_golden(case):
    system, drops, pattern = golden.set_up(case)
    found = golden.reference(system, drops, pattern)
    assert found.fallbacks == 0
    expected, rtol = (case["sinr"], 1e-5) if "sinr" in case else (case["min_sinr"], 1e-3)
    np.testing.assert_allclose(found.received.sinr.ravel(), expected, rtol=rtol)


@pytest.mark.parametrize("regime", REGIMES)
@pytest.mark.parametrize(("setting", "precoder"), [("secmp", "mr"), ("compsec", "zf")])
def test_solvers_agree(regime, setting, precoder):
    scenario = Scenario(**{"rings": 1, "users_per_cell": 3, **REGIMES[regime]})
    system = System(scenario, setting, precoder, "cpa-nmf", 1)
    drops = draw_drops(scenario, system.layout, 0, [0])
    links = golden.exact_links(drops, golden.SampledPattern(**golden.GOLDEN["pattern"]))
    if regime == "unserved":
        links.gain[:, ::4] = 0
    assert_solvers_agree(system, links)


@pytest.mark.parametrize(("sectors", "setting"), [(2, "compsec"), (4, "secmp"), (6, "compsec")])
def test_solvers_agree_for_any_number_of_sectors(sectors, setting):
    values = {"sectors_per_site": sectors, "users_per_cell": 2, "streams_per_array": 6}
    system = System(Scenario(layout="hexagonal", rings=1, **values), setting, "mr", "cpa-nmf", 1)
    drops = draw_drops(system.scenario, system.layout, 0, [0])
    assert_solvers_agree(system, golden.exact_links(drops, ParabolicElement(90)))


def test_solvers_agree_with_uneven_cells_and_budgets():
    values = {"users_per_cell": 4, "streams_per_array": 8, "border_m": 0, "bs_power_dbm": 50}
    system = System(Scenario(sector_list=scattered_sites(7), **values), "compsec", "zf", "cpa-nmf")
    drops = draw_drops(system.scenario, system.layout, 0, [0])
    assert_solvers_agree(system, golden.exact_links(drops, ParabolicElement(90)))


def assert_solvers_agree(system, links):
    served, reached = links.gain.any(axis=0), []
    for method in ("default", "cvxpy"):
        found = solve_downlink(system, links, Solver(method))
        (turn,), (allocation,), sinr = found.schedule.turns, found.allocations, found.received.sinr
        assert allocation.fallbacks == 0
        spent = np.bincount(turn.arrays.ravel(), allocation.eta.ravel(), system.layout.arrays)
        assert (spent / system.layout.array_budget).max() == pytest.approx(1, abs=1e-12)
        assert not allocation.eta[~served[turn.user] | (turn.user < 0)].any()
        np.testing.assert_allclose(sinr[served], sinr.max(), rtol=1e-7)
        reached.append((sinr.max(), sinr.max() * (1 + allocation.gap)))
    lower, upper = np.transpose(reached)
    assert lower.max() <= upper.min() * (1 + 1e-7)
    assert lower[0] == pytest.approx(lower[1], rel=1e-3)


@pytest.mark.parametrize("power", ["cpa-nmf", "dpa-nmf", "cpa-pmf-exact", "dpa-pmf-exact"])
def test_every_turn_is_solved(power):
    values = {"sectors_per_site": 4, "users_per_cell": 8, "streams_per_array": 1}
    system = System(Scenario(layout="hexagonal", rings=1, **values), "compsec", "mr", power)
    drops = draw_drops(system.scenario, system.layout, 0, [0])
    found = golden.reference(system, drops, ParabolicElement())
    assert len(found.allocations) > 1
    assert found.fallbacks == 0
    assert found.rate_mbps.min() > 0
    for turn in found.schedule.turns if power.endswith("nmf") else ():
        sinr = found.received.sinr[turn.user[turn.is_first]]
        np.testing.assert_allclose(sinr, sinr[0], rtol=1e-6)  # with one ring, a cell knows all


@pytest.mark.parametrize("method", ["default", "cvxpy"])
def test_lone_user_gets_every_budget_and_empty_cell_nothing(method):
    solver, budget = Solver(method, 1e-5), np.array([0.2, 0.3, 0.5])
    eta = solver.cell_max_min(np.array([[1.0, 2.0, 3.0]]), budget).eta
    np.testing.assert_allclose(eta.ravel(), budget, rtol=1e-3)
    assert not solver.cell_max_min(np.zeros((1, 3)), budget).eta.any()


def test_fallback_is_counted_and_its_failure_raises(monkeypatch):
    expected = Solver().cell_max_min(STRENGTH, np.ones(3))
    solve = duality.solve_by_duality

    def stalled(coupling, gap):
        return solve(coupling, gap)._replace(upper=np.inf)

    monkeypatch.setattr(duality, "solve_by_duality", stalled)
    found = Solver().cell_max_min(STRENGTH, np.ones(3))
    assert found.fallbacks == 1
    np.testing.assert_allclose(found.eta, expected.eta, atol=1e-2)
    monkeypatch.setattr(bisection, "solve_by_bisection", stalled)
    with pytest.raises(PatterncraftError, match="wider gap"):
        Solver().cell_max_min(STRENGTH, np.ones(3))


def test_nearly_idle_arrays_do_not_stall_the_equalisation():
    system = System(Scenario(**REGIMES["interference"]), "compsec", "mr", "dpa-nmf", 3)
    drops = draw_drops(system.scenario, system.layout, 1, [9])
    assert golden.reference(system, drops, IdealSector(beamwidth_deg=60)).fallbacks == 0


def test_prices_settle_where_one_user_needs_nearly_all_the_power(monkeypatch):
    """In this UMa drop duality span nine decades, and circle unless their strides shrink."""
    monkeypatch.delattr(bisection, "solve_by_bisection")
    system = System(Scenario(**PRESETS["3gpp-uma"].values), "compsec", "mr", "cpa-nmf", 1)
    drops = draw_drops(system.scenario, system.layout, 0, [3])
    found = golden.reference(system, drops, IdealSector())
    assert found.gap <= 1e-3
