"""The compiled path against the NumPy reference and the golden drop."""

import numpy as np
import pytest

from patterncraft.antenna.models import IdealSector, Isotropic, ParabolicElement
from patterncraft.antenna.transforms import tilted, turned
from patterncraft.network.drops import draw_drops
from patterncraft.network.kernels import downlink as kernel
from patterncraft.network.kernels.gain_table import AngleGrid
from patterncraft.network.power_control.allocation import solve_downlink
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.scenario import PRESETS, Scenario
from patterncraft.network.system import System
from tests.network.golden import case_id, cases, set_up


def compiled_powers(system, pattern, drops):
    grid = AngleGrid.for_scenario(system.scenario)
    received = np.empty((len(drops), 3, system.users), np.float32)
    paths = grid.locate(drops, system.downlink_snr)
    kernel.run_drops(kernel.SystemArrays.of(system), grid.tabulate(pattern), paths, received)
    return received.swapaxes(0, 1)


def compiled_sinr(system, pattern, drops):
    signal, noncoherent, coherent = compiled_powers(system, pattern, drops)
    return signal / (1 + noncoherent + coherent)


def reference(system, pattern, drops, drop):
    return solve_downlink(system, drops.link_gain(pattern, drop), drops.sector[drop], Solver())


def assert_percentiles_agree(system, pattern, count):
    drops = draw_drops(system.scenario, system.layout, 3, range(count))
    expected = [reference(system, pattern, drops, d).received.sinr for d in range(count)]
    ours, theirs = (
        np.percentile(system.rate_mbps(sinr), [5, 50, 95])
        for sinr in (compiled_sinr(system, pattern, drops), expected)
    )
    np.testing.assert_allclose(ours, theirs, rtol=1e-3)


@pytest.mark.parametrize("case", cases("upa", "cpa-pmf", "dpa-pmf"), ids=case_id)
def test_kernel_gives_the_golden_sinr(case):
    system, drops, pattern = set_up(case)
    np.testing.assert_allclose(compiled_sinr(system, pattern, drops)[0], case["sinr"], rtol=3e-3)


@pytest.mark.parametrize(
    "pattern",
    [
        IdealSector(),
        IdealSector(beamwidth_deg=60),
        IdealSector(beamwidth_deg=118.333, back_gain=0.01),
        turned(ParabolicElement(), 7.0),
    ],
    ids=["irp", "unserved", "edge inside a bin", "lopsided"],
)
def test_percentiles_of_the_default_set_up(pattern):
    assert_percentiles_agree(System(Scenario()), pattern, 60)


def test_percentiles_in_three_dimensions_with_pointing_error():
    scenario = Scenario(**PRESETS["3gpp-uma"], geometry="3d", pointing_error_deg=5)
    column = tilted(ParabolicElement(elements=10, electrical_tilt_deg=4), 6.0)
    assert_percentiles_agree(System(scenario, power="cpa-pmf"), column, 100)


@pytest.mark.parametrize("seed", range(60))
def test_every_term_on_random_networks(seed):
    """A pattern that is constant within each bin leaves only rounding between the two paths."""
    rng = np.random.default_rng(seed)
    scenario = Scenario(
        rings=rng.integers(1, 4),
        users_per_cell=rng.integers(1, 8),
        cell_radius_m=rng.choice([100, 1000]),
        shadowing_db=rng.choice([0, 8]),
        placement=str(rng.choice(["sector", "cell"])),
    )
    system = System(
        scenario,
        ["omni", "secmd", "secmp", "compsec", "compomn"][seed % 5],
        ["mr", "zf"][seed % 2],
        ["upa", "cpa-pmf", "dpa-pmf"][seed % 3],
        int(rng.choice([1, 3])),
    )
    sector = IdealSector(beamwidth_deg=rng.choice([40, 90, 150]), back_gain=rng.choice([0, 0.1]))
    pattern = Isotropic() if system.rules.isotropic else sector
    drops = draw_drops(scenario, system.layout, seed, [0])
    received = reference(system, pattern, drops, 0).received
    expected = np.reshape([received.signal, received.noncoherent, received.coherent], (3, -1))
    np.testing.assert_allclose(compiled_powers(system, pattern, drops)[:, 0], expected, rtol=1e-4)
