"""The cone solver against nec2c, on a cup that both must get right, and its two feeds."""

import time
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.nec2c import Solution, in_beam_error_db, own_solution, run_nec2c
from benchmarks.timing import Ratio, best_time_s, paired_s
from patterncraft.antenna.cone import ConeReflector
from patterncraft.formats.export.nec_deck import nec
from patterncraft.units import SPEED_OF_LIGHT_M_S

REFERENCE = Path(__file__).parents[1] / "tests" / "data" / "cup1_cylinder.csv"

build_cup = partial(
    ConeReflector,
    frequency_mhz=SPEED_OF_LIGHT_M_S / 1e6,  # a wavelength of 1 m
    height_mm=400,
    taper_deg=0,
    base_radius_mm=500,
    ground_radius_mm=500,
    feed_height_mm=250,
    vertical_ratio=0,
)


def measure() -> list[Ratio]:
    """Time both solvers from the dimensions to the two principal cuts."""
    deck = nec(build_cup()).content
    start_s = time.perf_counter()
    (theirs,) = run_nec2c(deck)
    nec_s = time.perf_counter() - start_s
    require_agreement("nec2c", theirs)
    require_agreement("The cone solver", own_solution(build_cup()))
    wire_s, point_s = paired_s(
        lambda: best_time_s(partial(build_cup, feed="dipole")), lambda: best_time_s(build_cup), 5
    )
    return [
        Ratio(
            work="Solve a cup one wavelength wide",
            against=f"nec2c, a grid of {deck.count(b'GW') - 1} wires",
            ours_s=best_time_s(lambda: own_solution(build_cup()), 20),
            theirs_s=nec_s,
            at_least_faster=500,
        ),
        Ratio(
            work="Solve that cup with a wire dipole",
            against="the same cup with the point feed",
            ours_s=wire_s,
            theirs_s=point_s,
            at_most_slower=10,
        ),
        Ratio(
            work="Solve the default cone",
            against="a budget of 10 ms",
            ours_s=best_time_s(ConeReflector, 20),
            theirs_s=0.010,
            at_most_slower=1.2,
        ),
    ]


def require_agreement(solver: str, solution: Solution) -> None:
    reference = Solution(0j, np.loadtxt(REFERENCE, delimiter=",", skiprows=6).T[1:])
    in_beam_db = in_beam_error_db(solution, reference)
    anywhere_db = abs(solution.cuts_dbi - reference.cuts_dbi).max()
    if in_beam_db > 0.2 or anywhere_db > 1.0:
        raise AssertionError(
            f"{solver} misses the reference cuts by {in_beam_db:.2f} dB in the beam and "
            f"{anywhere_db:.2f} dB anywhere, so its time means nothing."
        )
