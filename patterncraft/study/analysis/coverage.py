"""The figures that planners know: coupling gain, geometry SINR and the load of each sector."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from patterncraft.network.kernels.downlink import single_antenna_figures
from patterncraft.network.kernels.gain_table import GainTable
from patterncraft.network.system import System
from patterncraft.study.analysis.simulation import Rankings
from patterncraft.study.montecarlo.batch import DrawnBatch
from patterncraft.study.montecarlo.engine import Case, Engine
from patterncraft.study.montecarlo.statistics import Distribution
from patterncraft.study.montecarlo.summary import CURVE_PERCENTILES
from patterncraft.study.results.record import Coverage
from patterncraft.units import to_db

_USERS_UNASKED, _FEWEST_DROPS_UNASKED = 30_000, 30


def coverage_of_designs(engine: Engine, rankings: Rankings, *, of_all: bool) -> list[Coverage]:
    """Return the figures of every design on all drops, or of the winners on the first few.

    They depend little on the combination, so the first in each scenario serves.
    """
    found: dict[tuple[str, str], Coverage] = {}
    for ranking in rankings.combinations:
        if ranking.system.rules.isotropic:
            continue
        winner, drops = ranking.winner.design, rankings.drops
        cases = dict(ranking.cases) if of_all else {winner: ranking.cases[winner]}
        if ranking.baseline:
            cases[ranking.baseline[0].design] = ranking.baseline[1]
        if not of_all:
            enough = math.ceil(_USERS_UNASKED / ranking.system.layout.counted_users)
            drops = drops[: max(enough, _FEWEST_DROPS_UNASKED)]
        scenario = ranking.planned.name
        new = {d.name: case for d, case in cases.items() if (scenario, d.name) not in found}
        figures = coverage_figures(engine, list(new.values()), drops)
        for name, case in new.items():
            found[scenario, name] = Coverage(scenario=scenario, design=name, **figures[case])
    return list(found.values())


def coverage_figures(
    engine: Engine, cases: Sequence[Case], drops: range
) -> dict[Case, dict[str, Any]]:
    """Return, for each case, the fields of a `Coverage` that hold numbers."""
    measured = engine.measure(_figures_and_load, cases, drops)
    return {case: _curves_and_loads(batches) for case, batches in measured}


def _curves_and_loads(batches: Sequence[tuple[np.ndarray, np.ndarray]]) -> dict[str, Any]:
    figures, loads = zip(*batches, strict=True)
    gain_db, sinr_db, sir_db = (
        to_db(Distribution(each).curve(CURVE_PERCENTILES / 100)).round(2).tolist()
        for each in np.concatenate(figures, axis=1)
    )
    load = np.concatenate(loads)
    return {
        "coupling_gain_db": gain_db,
        "geometry_sinr_db": sinr_db,
        "geometry_sir_db": sir_db,
        "users_per_sector": load.mean(axis=0).round(2).tolist(),
        "load_shares": (np.bincount(load.ravel()) / load.size).round(5).tolist(),
    }


def _figures_and_load(
    system: System, table: GainTable, batch: DrawnBatch
) -> tuple[np.ndarray, np.ndarray]:
    figures, load = single_antenna_figures(system, table, batch.paths)
    return batch.counted(figures), load
