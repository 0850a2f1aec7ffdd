"""One drop from link gains to rates, in float64: the reference for the compiled kernel."""

from typing import NamedTuple

import numpy as np

from patterncraft.antenna.pattern import ComplexArray
from patterncraft.network.power_control.allocation import allocate_power
from patterncraft.network.power_control.solver import Allocation, Solver
from patterncraft.network.scheduling import (
    Schedule,
    attach_by_position,
    attach_to_strongest,
    schedule_users,
)
from patterncraft.network.sinr import (
    ReceivedPower,
    correlated_load,
    precode,
    received_power,
    sinr_coefficients,
)
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


class Links(NamedTuple):
    """One drop with one design on every array: T arrays and U users."""

    gain: FloatArray  # (T, U): pattern gain times path gain
    nearest_array: Indices | None = None  # (U,): within its cell; for attachment by position
    queue: Indices | None = None  # (U,): for handover
    correlation: ComplexArray | None = None  # (T, U, columns)


class Downlink(NamedTuple):
    """Each user's powers are those of its first turn."""

    schedule: Schedule
    allocations: list[Allocation]  # one a turn
    received: ReceivedPower  # each term (U,)
    rate_mbps: FloatArray

    @property
    def gap(self) -> float:
        return max((allocation.gap for allocation in self.allocations), default=0.0)

    @property
    def fallbacks(self) -> int:
        return sum(allocation.fallbacks for allocation in self.allocations)


def solve_downlink(system: System, links: Links, solver: Solver) -> Downlink:
    """Attach and schedule the users, then control power and evaluate the SINR in every turn."""
    if system.has_handover:
        server = attach_to_strongest(system, links.gain)
    else:
        assert links.nearest_array is not None
        server = attach_by_position(system, links.gain, links.nearest_array)
    schedule = schedule_users(system, server, links.queue)
    layout, group_of_pilot = system.layout, np.arange(system.pilots) // system.pilots_per_group
    shares_pilots = system.pilot_group[layout.array_cell, None] == group_of_pilot
    powers, allocations = np.zeros((len(ReceivedPower._fields), len(server))), []
    for turn in schedule.turns:
        precoding = precode(system, turn)
        coefficients = sinr_coefficients(system, links.gain, turn, precoding, layout.array_budget)
        allocation = allocate_power(system, links.gain, turn, precoding, coefficients, solver)
        if links.correlation is None:
            load = coefficients.load(allocation.eta)[:, None, None]
        else:
            load = correlated_load(system, links.gain, links.correlation, turn, allocation.eta)
        in_turn = received_power(coefficients, allocation.eta, load, shares_pilots)
        powers[:, turn.user[turn.is_first]] = np.array(in_turn)[:, turn.is_first]
        allocations.append(allocation)
    received = ReceivedPower(*powers)
    rate_mbps = system.rate_mbps(received.sinr) * schedule.airtime_share
    return Downlink(schedule, allocations, received, rate_mbps)
