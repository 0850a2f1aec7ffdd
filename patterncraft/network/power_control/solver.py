"""Max-min power control that needs a solver."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.network.power_control.balancing import balance, even_split
from patterncraft.network.sinr import SinrCoefficients
from patterncraft.units import FloatArray


class Allocation(NamedTuple):
    eta: FloatArray  # (L, A, K)
    gap: float = 0.0  # proven: the optimal SINR is at most (1 + gap) times the one reached
    fallbacks: int = 0  # problems that the default solver handed to CVXPY

    @classmethod
    def joined(cls, parts: "list[Allocation]") -> "Allocation":
        """Return the allocations of consecutive cells as one."""
        return cls(
            eta=np.concatenate([part.eta for part in parts]),
            gap=max(part.gap for part in parts),
            fallbacks=sum(part.fallbacks for part in parts),
        )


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
            if coefficients.serves.sum(axis=1).max() == 1:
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

    def cell_max_min(self, strength: FloatArray, budget: float) -> Allocation:
        """In each cell, maximise the least (sum_i strength[l, i, k] sqrt(eta[l, i, k]))**2."""
        return Allocation.joined([self.network_max_min(_lone_cell(c, budget)) for c in strength])


def _lone_cell(strength: FloatArray, budget: float) -> SinrCoefficients:
    """Return a network of one cell without interference, from strengths (A, K)."""
    amplitude = strength[None, :, None, :]
    return SinrCoefficients(
        amplitude=amplitude,
        noncoherent_gain=np.zeros(amplitude.shape),
        serves=strength[None] > 0,
        shares_pilots=np.ones((1, 1), dtype=bool),
        budget=budget,
    )
