"""What the benchmarks share: a stopwatch and the record of one ratio."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

Timing = TypeVar("Timing")


@dataclass(frozen=True)
class Ratio:
    """Two timings from one run, and the bound that their ratio should meet."""

    work: str
    against: str
    ours_s: float
    theirs_s: float
    at_least_faster: float | None = None
    at_most_slower: float | None = None


class UnavailableError(Exception):
    """A peer that a benchmark compares with is not installed. The message says how to get it."""


def paired_s(
    ours_s: Callable[[], Timing],
    theirs_s: Callable[[], Timing],
    rounds: int,
    key: Callable[[Any], float] = float,
) -> tuple[Timing, Timing]:
    """Take two timings in turn, and return the pair whose ratio is the median.

    A shared machine changes speed from one second to the next. Pairing cancels most of that.
    ``key`` picks the seconds out of a timing that holds more.
    """
    pairs = [(ours_s(), theirs_s()) for _ in range(rounds)]
    return sorted(pairs, key=lambda pair: key(pair[0]) / key(pair[1]))[rounds // 2]


def time_s(work: Callable[[], object]) -> float:
    start_s = time.perf_counter()
    work()
    return time.perf_counter() - start_s


def cpu_s(work: Callable[[], object]) -> float:
    """Return the processor time of all this process's threads, which other programs affect less."""
    start_s = time.process_time()
    work()
    return time.process_time() - start_s


def best_time_s(work: Callable[[], object], repeats: int = 5, *, warm_up: bool = True) -> float:
    """Return the shortest wall time of several calls."""
    if warm_up:
        work()
    return min(time_s(work) for _ in range(repeats))
