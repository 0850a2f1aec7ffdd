"""The compiled path against the NumPy reference and the golden drop."""

import numpy as np
import pytest

from patterncraft.antenna.models import IdealSector, Isotropic, ParabolicElement
from patterncraft.antenna.transforms import tilted, turned
from patterncraft.network.correlation import correlation_bins
from patterncraft.network.downlink import solve_downlink
from patterncraft.network.drops import draw_drops
from patterncraft.network.kernels.downlink import run_drops
from patterncraft.network.kernels.gain_table import BINS, tabulate_design
from patterncraft.network.kernels.paths import locate_paths
from patterncraft.network.links import tabulated_links
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.presets import PRESETS
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from tests.network.golden import case_id, cases, exact_links, reference, set_up
from tests.network.topology.made_up import scattered_sites


def tabulated(system, pattern, drops):
    return system, tabulate_design(system, pattern), locate_paths(system, drops)


def compiled_terms(system, table, paths):
    (received,) = run_drops(system, [table], paths)
    return received


def compiled_powers(system, pattern, drops):
    return compiled_terms(*tabulated(system, pattern, drops))[:3]


def compiled_sinr(system, pattern, drops):
    signal, noncoherent, coherent = compiled_powers(system, pattern, drops)
    return signal / (1 + noncoherent + coherent)


def assert_every_term_agrees(system, pattern, seed):
    """The two paths get the same links here, so that only rounding lies between them."""
    arguments = tabulated(system, pattern, draw_drops(system.scenario, system.layout, seed, [0]))
    found = solve_downlink(system, tabulated_links(*arguments, 0), Solver())
    received, is_served = found.received, found.schedule.server >= 0
    expected = [
        received.signal,
        received.noncoherent,
        received.coherent,
        found.schedule.airtime_share,
    ]
    ours = compiled_terms(*arguments)[:, 0]
    np.testing.assert_allclose(ours[:, is_served], np.array(expected)[:, is_served], rtol=1e-4)
    assert not ours[0, ~is_served].any()


def assert_percentiles_agree(system, pattern, count):
    drops = draw_drops(system.scenario, system.layout, 3, range(count))
    expected = [reference(system, drops, pattern, d).received.sinr for d in range(count)]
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
    scenario = Scenario(**PRESETS["3gpp-uma"].values, geometry="3d", pointing_error_deg=5)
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
    received = reference(system, drops, pattern, 0).received
    expected = np.reshape([received.signal, received.noncoherent, received.coherent], (3, -1))
    np.testing.assert_allclose(compiled_powers(system, pattern, drops)[:, 0], expected, rtol=1e-4)


LOPSIDED = turned(ParabolicElement(50, elements=4, electrical_tilt_deg=7), 11.0)


@pytest.mark.parametrize("power", ["upa", "cpa-pmf", "dpa-pmf"])
@pytest.mark.parametrize("precoder", ["mr", "zf"])
@pytest.mark.parametrize("setting", ["omni", "secmp", "compsec"])
@pytest.mark.parametrize("sectors", [1, 2, 3, 4, 6, 12])
def test_every_term_with_handover(sectors, setting, precoder, power):
    seed = sectors + len(setting + power)
    values = {"sectors_per_site": sectors, "streams_per_array": 1 + seed % 3, "shadowing_db": 8}
    scenario = Scenario(layout="hexagonal", rings=1 + (sectors < 4), **values)
    system = System(scenario, setting, precoder, power, [1, 3][seed % 2])
    pattern = Isotropic() if system.rules.isotropic else IdealSector(100, back_gain=0.02)
    assert_every_term_agrees(system, pattern, seed)


@pytest.mark.parametrize("setting", ["secmp", "compsec"])
def test_every_term_with_handover_in_the_papers_layout_and_with_unserved_users(setting):
    paper = Scenario(attachment="strongest", rings=1, streams_per_array=4)
    assert_every_term_agrees(System(paper, setting, "zf"), LOPSIDED, 0)
    narrow = Scenario(layout="hexagonal", rings=1, sectors_per_site=1, streams_per_array=4)
    assert_every_term_agrees(System(narrow, setting), IdealSector(20), 0)


@pytest.mark.parametrize(("setting", "power"), [("secmp", "upa"), ("compsec", "dpa-pmf")])
@pytest.mark.parametrize("preset", ["macro-urban", "micro-urban", "passive-rural"])
def test_every_term_in_the_presets(preset, setting, power):
    scenario = Scenario(**PRESETS[preset].values, rings=1)
    assert_every_term_agrees(System(scenario, setting, "mr", power), LOPSIDED, 1)


@pytest.mark.parametrize("columns", [2, 9, 10, 20], ids="{} columns".format)
def test_every_term_when_lags_fill_part_of_the_lanes_or_several_sets(columns):
    values = {"rings": 1, "array_columns": columns, "antennas_per_array": 2 * columns}
    scenario = Scenario(**PRESETS["macro-urban"].values | values)
    assert_every_term_agrees(System(scenario, "secmp", "mr", "upa"), LOPSIDED, 3)


@pytest.mark.parametrize("sites", [12, 110], ids=["whole", "far sites sampled"])
@pytest.mark.parametrize(
    ("setting", "precoder", "power", "columns"),
    [("secmp", "mr", "upa", 4), ("compsec", "zf", "dpa-pmf", 1), ("omni", "zf", "cpa-pmf", 1)],
)
def test_every_term_on_uneven_sites(sites, setting, precoder, power, columns):
    values = {"users_per_cell": 4, "streams_per_array": 1, "array_columns": columns}
    scenario = Scenario(
        **PRESETS["macro-urban"].values | values, sector_list=scattered_sites(sites), border_m=0
    )
    system = System(scenario, setting, precoder, power)
    assert_every_term_agrees(system, Isotropic() if system.rules.isotropic else LOPSIDED, 2)


@pytest.mark.parametrize("sites", [12, 110], ids=["whole", "far sites sampled"])
def test_links_of_uneven_sites_are_the_patterns_own(sites):
    scenario = Scenario(
        geometry="3d", users_per_cell=3, sector_list=scattered_sites(sites), border_m=0
    )
    system = System(scenario)
    drops = draw_drops(scenario, system.layout, 0, [0])
    ours, exact = (
        tabulated_links(*tabulated(system, LOPSIDED, drops), 0),
        exact_links(drops, LOPSIDED),
    )
    assert ((ours.gain > 0) == (exact.gain > 0)).all()
    error = np.abs(ours.gain[exact.gain > 0] / exact.gain[exact.gain > 0] - 1)
    assert np.quantile(error, 0.99) < 0.01


@pytest.mark.parametrize("geometry", ["2d", "3d"])
@pytest.mark.parametrize(
    "values",
    [
        {},
        {"pointing_error_deg": 5},
        {"boresight_offset_deg": 17.3},
        {"sectors_per_site": 4},
        {"sectors_per_site": 6},
    ],
    ids=str,
)
def test_gain_and_correlation_along_the_direct_line(values, geometry):
    """Without a spread, columns half a wavelength apart differ in phase by pi sin(azimuth)."""
    scenario = Scenario(layout="hexagonal", rings=1, array_columns=4, geometry=geometry, **values)
    system, pattern = System(scenario, power="upa"), turned(ParabolicElement(), 19.0)
    drops = draw_drops(scenario, system.layout, 0, [0])
    links = tabulated_links(*tabulated(system, pattern, drops), 0)
    np.testing.assert_allclose(links.gain, exact_links(drops, pattern).gain, rtol=0.01)
    azimuth_deg = drops.bearing_deg[0, system.layout.array_site] - drops.boresight_deg[0, :, None]
    phase_rad = np.pi * np.sin(np.radians(azimuth_deg))[..., None] * np.arange(4)
    rounding_rad = np.pi / correlation_bins(scenario) + 2 * np.pi / BINS  # of the azimuth
    assert abs(links.correlation - np.exp(1j * phase_rad)).max() < 3 * np.pi * rounding_rad
    assert_every_term_agrees(system, pattern, 0)


@pytest.mark.parametrize(
    "system",
    [
        System(Scenario(rings=1), "secmd", "zf", "dpa-pmf"),
        System(Scenario(rings=1), "compsec", "mr", "cpa-pmf"),
        System(Scenario(layout="hexagonal", rings=1, streams_per_array=2), "secmp", "zf"),
        System(Scenario(**PRESETS["macro-urban"].values, rings=1), "secmp", "mr", "upa"),
    ],
    ids=["by position", "coherent", "handover", "columns"],
)
def test_no_design_or_drop_leaves_a_trace_on_the_next(system):
    """The narrow sector leaves users unserved and arrays silent."""
    tables = [tabulate_design(system, each) for each in (LOPSIDED, IdealSector(5), LOPSIDED)]
    paths = locate_paths(system, draw_drops(system.scenario, system.layout, 0, range(3)))
    for table, together in zip(tables, run_drops(system, tables, paths), strict=True):
        alone = [compiled_terms(system, table, paths.part(drop, drop + 1)) for drop in range(3)]
        np.testing.assert_array_equal(together, np.concatenate(alone, axis=1))
