"""Every counted user, one a row."""

from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from patterncraft.antenna.models import Isotropic
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.network.downlink import solve_downlink
from patterncraft.network.drops import draw_drops
from patterncraft.network.links import link_source
from patterncraft.network.power_control.solver import Solver
from patterncraft.study.config.plan import Plan
from patterncraft.study.designs.deployment import deploy
from patterncraft.study.designs.sources import load_designs

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 20_000_000


def user_table(plan: Plan, drops: int) -> "pd.DataFrame":
    """Simulate a study that has one pattern and one combination."""
    import pandas as pd

    planned, (system, *others) = plan.scenarios[0], plan.systems
    scenario, layout, study = planned.scenario, system.layout, plan.study
    design, *more = load_designs(plan).fixed
    if others or more:
        raise PatterncraftError("simulate takes one pattern and one value for each option.")
    if not 1 <= drops * layout.users <= MOST_ROWS:
        raise PatterncraftError(f"drops must be from 1 to {MOST_ROWS // layout.users:,} here.")
    pattern: RadiationPattern = Isotropic()
    if not system.rules.isotropic:
        pattern = deploy(design.pattern, scenario, planned.gain, planned.preset_baseline).pattern
    solver = Solver(study.solver, study.solver_gap)
    with threadpool_limits(1):  # as in a ranking, since rounding decides between equal sectors
        links_in = link_source(system, pattern)

    def users_of(index: int) -> pd.DataFrame:
        drop = draw_drops(scenario, layout, study.seed, [index])
        schedule, _, received, rate_mbps = solve_downlink(system, links_in(drop), solver)
        cell, pilot, first_turn = np.full((3, layout.users), -1)
        for number, turn in enumerate(schedule.turns):
            user = turn.user[turn.is_first]
            cell[user], first_turn[user] = turn.cell[turn.is_first], number
            pilot[user] = np.nonzero(turn.is_first)[0] % system.pilots_per_group
        x_m, y_m = drop.users.position_m[0].T
        columns = {"drop": index, "cell": cell, "pilot": pilot, "x_m": x_m, "y_m": y_m}
        columns |= received._asdict() | {"sinr": received.sinr, "rate_mbps": rate_mbps}
        if system.has_handover:
            columns |= {"server": schedule.server, "turn": first_turn}
            columns |= {"airtime_share": schedule.airtime_share}
        return pd.DataFrame(columns)[drop.users.is_counted[0]]

    return pd.concat(map(users_of, range(drops)), ignore_index=True)
