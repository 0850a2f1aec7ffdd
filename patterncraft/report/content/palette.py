"""The colour and dash of each design, the same in every figure and table."""

from typing import Any

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""The Okabe-Ito palette for colour-blind readers, without its yellow, which is faint on white."""
DASHES = (
    (),
    (5, 1.5),
    (1, 1.2),
    (5, 1.5, 1, 1.5),
    (9, 2),
    (2.5, 2.5),
    (5, 1, 1, 1, 1, 1),
    (9, 2, 3, 2),
)
"""On and off lengths in line widths. With 7 colours, no pair repeats within 56 designs."""
INK = "#1D2530"
BENCHMARK_COLOUR = "#858C96"
BASELINE_COLOUR = "#5E3C99"
GRID_COLOUR = "#D9D9D9"
SECTOR_COLOUR = "#EDEFF2"


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def dashes(index: int) -> tuple[float, ...]:
    return DASHES[index % len(DASHES)]


def stroke(colour: str, dashes: tuple[float, ...]) -> dict[str, Any]:
    return {"color": colour, "linestyle": (0, dashes) if dashes else "solid", "linewidth": 1.7}
