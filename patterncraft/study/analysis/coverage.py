"""SinrCoefficients gain and geometry SINR, the statistics by which 3GPP calibrates simulators."""

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.drops import draw_drops
from patterncraft.network.kernels.gain_table import AngleGrid, GainTable
from patterncraft.network.kernels.lookup import look_up
from patterncraft.network.system import System
from patterncraft.study.analysis.simulation import Rankings
from patterncraft.study.montecarlo.batch import keep_freed_memory, pieces
from patterncraft.study.montecarlo.engine import Case, Engine, checked_table
from patterncraft.study.montecarlo.statistics import Distribution
from patterncraft.study.montecarlo.summary import CURVE_PERCENTILES
from patterncraft.study.results.record import Coverage
from patterncraft.units import FloatArray, to_db


def coverage_of_designs(engine: Engine, rankings: Rankings) -> list[Coverage]:
    """Coverage depends on the scenario and the pattern alone, so one ranking a scenario serves."""
    chosen = {r.scenario_name: r for r in rankings.combinations if not r.system.rules.isotropic}
    found = []
    for name, ranking in chosen.items():
        for design, case in ranking.cases.items():
            gain_db, sinr_db = np.round(
                coverage_curves_db(engine, case, rankings.drops), 2
            ).tolist()
            curves = {"coupling_gain_db": gain_db, "geometry_sinr_db": sinr_db}
            found.append(Coverage(scenario=name, design=design.name, **curves))
    return found


def coverage_curves_db(engine: Engine, case: Case, drops: range) -> tuple[FloatArray, FloatArray]:
    """Return coupling gain and geometry SINR at `CURVE_PERCENTILES`."""
    table = checked_table(AngleGrid.for_scenario(case.system.scenario), case.pattern)
    parts = engine.workers.threads.map(
        lambda indices: simulate_coverage(case.system, table, engine.seed, indices),
        pieces(case.system, drops),
    )
    gain_db, sinr_db = (
        to_db(Distribution(values).curve(CURVE_PERCENTILES / 100))
        for values in np.concatenate(list(parts), axis=1)
    )
    return gain_db, sinr_db


def simulate_coverage(
    system: System, table: GainTable, seed: int, indices: range
) -> NDArray[np.float32]:
    """Return linear coupling gain and geometry SINR as (2, drops, users).

    Every array sends its whole budget through one antenna, and a user hears the strongest of all.
    """
    keep_freed_memory()
    array_snr = system.downlink_snr * system.budget
    drops = draw_drops(system.scenario, system.layout, seed, indices)
    paths = AngleGrid.for_scenario(system.scenario).locate(drops, array_snr)
    links = np.empty((len(indices), len(paths.array_site), system.users), np.float32)
    for drop, out in enumerate(links):
        look_up(table, paths, drop, out)
    best = links.max(axis=1)
    others = links.sum(axis=1) - best
    return np.array([best / array_snr, best / (1 + others)], np.float32)
