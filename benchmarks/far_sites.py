"""What sampling the far sites of a large list changes: ``python -m benchmarks.far_sites``.

Each drop is simulated with every path, and again with sampled far sites. The two share their users
and their paths from the near sites, which removes most of the noise from the comparison.
"""

import sys
from dataclasses import replace

import numpy as np

from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.network.drops import Drops, draw_drops, draw_large_scale_fading
from patterncraft.network.kernels.gain_table import tabulate_design
from patterncraft.network.kernels.paths import locate_paths
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.presets import PRESETS
from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.network.topology.layout import whole_network
from patterncraft.network.topology.sectors import Sector, SectorList
from patterncraft.network.topology.site_list import NEAR_SITES
from patterncraft.study.montecarlo.batch import DrawnBatch, simulate_users
from patterncraft.study.montecarlo.statistics import Distribution, Estimate

SITES, DROPS = 300, 60


def jittered_grid(sites: int, spacing_m: float, height_m: float) -> SectorList:
    """Return three-sector sites that lie up to a fifth of their spacing off a hexagonal grid."""
    rng = np.random.default_rng(0)
    q, r = np.mgrid[-25:26, -25:26].reshape(2, -1)
    grid = np.column_stack([q * np.sqrt(0.75), q / 2 + r])
    grid = grid[np.hypot(*grid.T).argsort()[:sites]] + rng.uniform(-0.2, 0.2, (sites, 2))
    return SectorList(
        Sector(str(place), *position_m, height_m, bearing_deg)
        for place, position_m in enumerate((spacing_m * grid).tolist())
        for bearing_deg in (60.0, 180.0, 300.0)
    )


def sampled_over_whole(preset: str, sites: int, drops: int) -> list[Estimate | None]:
    """Return the ratios of the 95%-likely rates and of the median rates."""
    own = PRESETS[preset]
    regular = Scenario(**own.values)
    sectors = jittered_grid(sites, np.sqrt(3) * regular.cell_radius_m, regular.site_height_m)
    scenario = Scenario(**own.values, sector_list=sectors)
    choices = {key: own.run_defaults[key][0] for key in ("precoder", "power") if own.run_defaults}
    sampled = System(scenario, **choices)
    whole = System(scenario.model_copy(update={"sites": "with every path"}), **choices)
    vars(whole)["layout"] = replace(sampled.layout, neighbourhoods=whole_network(sites))
    table = tabulate_design(sampled, load_pattern(own.baseline(scenario) or "3gpp"))
    rates_mbps: dict[System, list[np.ndarray]] = {sampled: [], whole: []}
    for index in range(drops):
        for system, drop in zip(rates_mbps, _paired(sampled, whole, index), strict=True):
            paths = locate_paths(system, drop)
            batch = DrawnBatch(paths, drop.users.is_counted, drop.users.map_square)
            (users,) = simulate_users(system, [table], batch, Solver())
            rates_mbps[system].append(users.rate_mbps)
    ours, exact = (Distribution(np.concatenate(each)) for each in rates_mbps.values())
    return [ours.estimate(level).over(exact.estimate(level)) for level in (0.05, 0.5)]


def _paired(sampled: System, whole: System, index: int) -> tuple[Drops, Drops]:
    own = draw_drops(sampled.scenario, sampled.layout, 0, [index])
    users = own.users._replace(neighbourhood=np.zeros_like(own.users.neighbourhood))
    # The same stream as in `own` puts the same users indoors, on the same floors.
    rng, spread_rng = DropRng(0, [index], stream=1), DropRng(1, [index], stream=3)
    full = draw_large_scale_fading(
        whole.scenario, whole.layout, users, rng, spread_rng if own.spreads else None, own.queue
    )
    near = sampled.layout.neighbourhoods.sites[own.users.neighbourhood, :NEAR_SITES].swapaxes(1, 2)
    for ours, theirs in zip(
        (own.path_gain, own.elevation_deg, *(own.spreads or ())),
        (full.path_gain, full.elevation_deg, *(full.spreads or ())),
        strict=True,
    ):
        if ours is not None:
            ours[:, :NEAR_SITES] = np.take_along_axis(theirs, near, axis=1)
    return own, full


def _percent(ratio: Estimate | None) -> str:
    assert ratio is not None
    low, high = ratio.interval
    return f"{ratio.value - 1:+.2%} ({low - 1:+.2%} to {high - 1:+.2%})"


if __name__ == "__main__":
    print(f"| Preset, on {SITES} sites | 95%-likely rate | Median rate |\n|---|---|---|")
    for name in sys.argv[1:] or [name for name in PRESETS if PRESETS[name].baseline_elements] + [
        "urban"
    ]:
        likely, median = map(_percent, sampled_over_whole(name, SITES, DROPS))
        print(f"| `{name}` | {likely} | {median} |", flush=True)
