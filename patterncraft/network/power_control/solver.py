"""Max-min power control that needs a solver."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.network.power_control.balancing import balance, even_split
from patterncraft.network.sinr import SinrCoefficients
from patterncraft.units import FloatArray


class Allocation(NamedTuple):
    eta: FloatArray  # (P, C, A)
    gap: float = 0.0  # proven: the optimal SINR is at most (1 + gap) times the one reached
    fallbacks: int = 0  # problems that the default solver handed to CVXPY


@dataclass(frozen=True)
class Solver:
    """A method, and the relative gap in SINR at which it stops."""

    method: Literal["default", "cvxpy"] = "default"
    gap: float = 1e-3

    def network_max_min(self, coefficients: SinrCoefficients) -> Allocation:
        """Give all served users the same SINR, as high as the budgets allow."""
        if not coefficients.serves.any():
            return Allocation(np.zeros(coefficients.serves.shape))
        if self.method == "default":
            if coefficients.serves.sum(axis=-1).max() == 1:
                found = balance(coefficients, even_split(coefficients))
            else:
                from patterncraft.network.power_control.duality import solve_by_duality

                found = solve_by_duality(coefficients, self.gap)
            if found.gap <= self.gap:
                return Allocation(found.eta, found.gap)

        from patterncraft.network.power_control.bisection import solve_by_bisection

        found = solve_by_bisection(coefficients, self.gap)
        if not found.gap <= self.gap:
            raise PatterncraftError(
                f"Max-min power control reached a gap of {found.gap:.2g}, not the {self.gap:g} "
                "asked for. Allow a wider gap, or use cpa-pmf or dpa-pmf, which need no solver."
            )
        return Allocation(found.eta, found.gap, fallbacks=int(self.method == "default"))

    def cell_max_min(self, strength: FloatArray, budget: FloatArray) -> Allocation:
        """Maximise the least (sum_a strength[u, a] sqrt(eta[u, 0, a]))**2 in one lone cell."""
        users, arrays = strength.shape
        coefficients = SinrCoefficients(
            amplitude=strength[:, None, :, None],
            noncoherent_gain=np.zeros((arrays, users, 1)),
            arrays=np.broadcast_to(np.arange(arrays), (users, 1, arrays)).copy(),
            serves=strength[:, None] > 0,
            budget=budget,
        )
        return self.network_max_min(coefficients)
