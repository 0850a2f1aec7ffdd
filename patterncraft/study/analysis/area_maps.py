"""Rate and SINR over the counted area of a site list, for each winner and baseline."""

import math
from functools import partial
from typing import Any

import numpy as np

from patterncraft.network.kernels.gain_table import GainTable
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.system import System
from patterncraft.network.topology.site_list import SiteListLayout
from patterncraft.study.analysis.ranking import combination_of
from patterncraft.study.analysis.simulation import Rankings
from patterncraft.study.montecarlo.batch import DrawnBatch, simulate_users
from patterncraft.study.montecarlo.engine import Engine
from patterncraft.study.results.record import AreaMap, as_stored
from patterncraft.units import FloatArray, from_db, to_db

_USERS_A_SQUARE, _FEWEST_USERS_A_SQUARE = 300, 3


def area_maps(engine: Engine, rankings: Rankings) -> list[AreaMap]:
    maps = []
    for done, ranking in enumerate(rankings.combinations):
        layout = ranking.system.layout
        if not isinstance(layout, SiteListLayout):
            continue
        engine.progress.step("Mapping the area", done / len(rankings.combinations))
        fields = combination_of(ranking.planned.name, ranking.system)
        drawn = [(ranking.winner, ranking.cases[ranking.winner.design])]
        drawn += [ranking.baseline] if ranking.baseline else []
        enough = math.ceil(_USERS_A_SQUARE * math.prod(layout.map_shape) / layout.counted_users)
        cases, drops = [case for _, case in drawn], rankings.drops[:enough]
        sums = dict(engine.measure(partial(_sums, engine.solver), cases, drops))
        for place, (entry, case) in enumerate(drawn):
            grid = _grid(layout, np.sum(sums[case], axis=0).reshape(-1, *layout.map_shape))
            maps.append(AreaMap(**fields, **grid, design=entry.design.name, is_baseline=place > 0))
    return maps


def _grid(layout: SiteListLayout, totals: FloatArray) -> dict[str, Any]:
    rate_db, sinr_db = totals[1:] / np.where(totals[0] >= _FEWEST_USERS_A_SQUARE, totals[0], np.nan)
    x_edges_m, y_edges_m = (
        (origin_m + layout.map_step_m * np.arange(count + 1)).round(2).tolist()
        for origin_m, count in zip(layout.map_origin_m, layout.map_shape[::-1], strict=True)
    )
    return {
        "x_edges_m": x_edges_m,
        "y_edges_m": y_edges_m,
        "users": totals[0].astype(int).tolist(),
        "rate_mbps": as_stored(from_db(rate_db), 5),
        "sinr_db": as_stored(sinr_db, 2),
    }


def _sums(solver: Solver, system: System, table: GainTable, batch: DrawnBatch) -> FloatArray:
    """Return, for each square, its served users and the sums of their rate and SINR in dB."""
    (users,) = simulate_users(system, [table], batch, solver)
    is_served, squares = users.rate_mbps > 0, math.prod(system.layout.map_shape)
    square = batch.counted(batch.square)[is_served]
    weights = (None, to_db(users.rate_mbps[is_served]), to_db(users.sinr[is_served]))
    return np.array([np.bincount(square, each, squares) for each in weights])
