"""Every simulated user, one a row."""

from typing import TYPE_CHECKING

import numpy as np

from patterncraft.antenna.models import Isotropic
from patterncraft.errors import PatterncraftError
from patterncraft.network.drops import draw_drops
from patterncraft.network.power_control.allocation import solve_downlink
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

    study, systems = plan.study, plan.systems
    system, scenario = systems[0], systems[0].scenario
    patterns = [design.pattern for design in load_designs(plan).fixed]
    if len(systems) > 1 or len(patterns) > 1:
        raise PatterncraftError("simulate takes one pattern and one value for each option.")
    if not 1 <= drops * system.users <= MOST_ROWS:
        raise PatterncraftError(f"drops must be from 1 to {MOST_ROWS // system.users:,} here.")
    pattern = (
        Isotropic() if system.rules.isotropic else deploy(patterns[0], scenario, study.gain)[0]
    )
    solver = Solver(study.solver, study.solver_gap)
    cell, pilot = np.divmod(np.arange(system.users), scenario.users_per_cell)

    def users_of(index: int) -> pd.DataFrame:
        drop = draw_drops(scenario, system.layout, study.seed, [index])
        received = solve_downlink(
            system, drop.link_gain(pattern, 0), drop.sector[0], solver
        ).received
        x_m, y_m = (drop.offset_m[0] + system.layout.cell_centres_m[cell]).T
        columns = {"drop": index, "cell": cell, "pilot": pilot, "x_m": x_m, "y_m": y_m}
        columns |= {name: power.ravel() for name, power in received._asdict().items()}
        sinr = received.sinr.ravel()
        return pd.DataFrame(columns | {"sinr": sinr, "rate_mbps": system.rate_mbps(sinr)})

    return pd.concat(map(users_of, range(drops)), ignore_index=True)
