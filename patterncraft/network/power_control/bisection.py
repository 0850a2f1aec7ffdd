"""The paper's method: bisection over linear or cone feasibility problems, in CVXPY."""

import contextlib
import threading
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from patterncraft.network.power_control.balancing import Bracket, balance, even_split
from patterncraft.network.sinr import SinrCoefficients
from patterncraft.units import FloatArray

_SPLITS = (0.5, 0.35, 0.65, 0.2, 0.8)  # the solver can stall at one target and not at its neighbour
_ONE_AT_A_TIME = threading.Lock()  # CVXPY numbers its expressions with a global counter


def solve_by_bisection(coefficients: SinrCoefficients, gap: float) -> Bracket:
    """Bisect on the SINR. Each step asks how much noise the target could bear: 1 is feasible."""
    best = balance(coefficients, even_split(coefficients))
    at_full_power = coefficients.own_amplitude * np.sqrt(coefficients.budget[coefficients.arrays])
    alone = at_full_power.sum(axis=-1) ** 2
    lower, upper = best.lower / 2, float(alone[coefficients.serves.any(axis=-1)].min())
    with _ONE_AT_A_TIME:
        while upper > lower * (1 + gap / 2):
            for share in _SPLITS:
                target = lower * (upper / lower) ** share
                with contextlib.suppress(cp.SolverError):
                    noise, eta = _bearable_noise(coefficients, best, target)
                    break
            else:
                break
            if noise < 1:
                upper = target
            else:
                lower = target
                best = max(best, balance(coefficients, eta), key=lambda found: found.lower)
    return best._replace(upper=upper)


def _bearable_noise(
    coefficients: SinrCoefficients, start: Bracket, target: float
) -> tuple[float, FloatArray]:
    """Solve one step, with variables and rows scaled to about 1 at the allocation ``start``."""
    pilots, sharers, _ = coefficients.serves.shape
    budget, arrays = coefficients.budget, len(coefficients.budget)
    pilot, sharer, serving = np.nonzero(coefficients.serves)
    link, served = np.arange(len(pilot)), coefficients.serves.any(axis=-1).ravel()
    unit = np.sqrt(start.eta.sum(axis=-1))[pilot, sharer]
    row = (coefficients.own_amplitude * np.sqrt(start.eta)).sum(axis=-1).ravel()[served]
    row = np.sqrt(target) / row
    noncoherent = coefficients.noncoherent_gain.reshape(arrays, -1).T[served] * budget
    noncoherent *= row[:, None] ** 2

    victim = pilot[:, None] * sharers + np.arange(sharers)  # (links, C)
    place = (np.cumsum(served) - 1)[victim]
    beam = coefficients.amplitude[pilot, sharer, serving] * unit[:, None] * row[place]
    beam *= served[victim]
    own = _matrix(beam[link, sharer] / np.sqrt(target), place[link, sharer], link, len(row))
    beam[link, sharer] = 0.0
    owner = coefficients.arrays[pilot, sharer, serving]
    share = unit / np.sqrt(budget[owner])

    x, load = cp.Variable(len(link), nonneg=True), cp.Variable(arrays)
    noise = cp.Variable()
    is_linear = coefficients.serves.sum(axis=-1).max() == 1
    if is_linear:  # x and load are powers
        coherent = _matrix(beam**2, place % len(row), link[:, None], len(row))
        constraints = [
            own.power(2) @ x >= coherent @ x + noncoherent @ load + noise * row**2,
            _matrix(share**2, owner, link, arrays) @ x == load,
        ]
    else:  # they are amplitudes
        slot = place % len(row) * sharers + sharer[:, None]
        coherent = _matrix(beam, slot, link[:, None], len(row) * sharers) @ x
        spent = _matrix(share, owner * pilots + pilot, link, arrays * pilots) @ x
        disturbance = [
            cp.reshape(coherent, (len(row), sharers), order="C"),
            cp.multiply(np.sqrt(noncoherent), cp.reshape(load, (1, arrays), order="C")),
            noise * row[:, None],
        ]
        constraints = [
            cp.SOC(own @ x, cp.hstack(disturbance), axis=1),
            cp.SOC(load, cp.reshape(spent, (arrays, pilots), order="C"), axis=1),
        ]
    problem = cp.Problem(cp.Maximize(noise), [*constraints, load <= 1])
    problem.solve(solver=cp.CLARABEL, canon_backend=cp.SCIPY_CANON_BACKEND)
    if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        raise cp.SolverError(problem.status)
    eta = np.zeros(coefficients.serves.shape)
    eta[coefficients.serves] = unit**2 * np.maximum(x.value, 1e-30) ** (1 if is_linear else 2)
    return float(noise.value), eta


def _matrix(values: FloatArray, rows: Any, columns: Any, height: int) -> Any:
    """Return a sparse matrix with one column a link."""
    rows, columns = (np.broadcast_to(index, values.shape).ravel() for index in (rows, columns))
    matrix = sparse.csr_array((values.ravel(), (rows, columns)), shape=(height, len(values)))
    matrix.eliminate_zeros()
    return matrix
