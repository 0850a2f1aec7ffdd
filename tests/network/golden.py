"""The golden drop: positions and shadowing, with the SINRs of an independent implementation."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from patterncraft.antenna.models import Isotropic
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.network.downlink import Links, solve_downlink
from patterncraft.network.drops import draw_large_scale_fading
from patterncraft.network.links import exact_link_gain
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System

GOLDEN = json.loads((Path(__file__).parents[1] / "data" / "golden_drop.json").read_bytes())


class _GivenShadowing:
    """Stands in for rng: the drop's own shadowing, and no pointing error."""

    def normal(self, *shape):
        return np.array([GOLDEN["shadowing_db"]]) if len(shape) == 2 else np.zeros((1, *shape))


def case_id(case):
    return "{setting}-{precoder}-{power}-{pilot_reuse}".format(**case)


def cases(*powers):
    return [case for case in GOLDEN["cases"] if case["power"] in powers]


@cache
def _scenario():
    return Scenario(**GOLDEN["scenario"], shadowing_db=1.0)


def set_up(case):
    """Return the case's system, its one drop and its pattern."""
    system = System(
        _scenario(), case["setting"], case["precoder"], case["power"], case["pilot_reuse"]
    )
    centres_m = np.repeat(GOLDEN["cell_centres_m"], system.scenario.users_per_cell, axis=0)
    offset_m = np.array([GOLDEN["user_positions_m"]]) - centres_m
    users = system.layout.users_at(offset_m)
    drops = draw_large_scale_fading(system.scenario, system.layout, users, _GivenShadowing())
    pattern = Isotropic() if system.rules.isotropic else SampledPattern(**GOLDEN["pattern"])
    return system, drops, pattern


def exact_links(drops, pattern, drop=0):
    queue = None if drops.queue is None else drops.queue[drop]
    gain = exact_link_gain(drops, pattern, drop)
    return Links(gain, drops.users.nearest_array[drop], queue)


def reference(system, drops, pattern, drop=0):
    return solve_downlink(system, exact_links(drops, pattern, drop), Solver())
