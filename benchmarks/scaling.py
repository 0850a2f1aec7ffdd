"""How a run's time grows with designs and drops, and shrinks with workers."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks.ranking import ranking_s
from benchmarks.timing import Ratio, UnavailableError, paired_s, time_s
from patterncraft.study.montecarlo.workers import available_cores


def hashing_s(threads: int) -> float:
    """Time work that shares nothing and holds no lock."""
    blocks = [bytes(2**19)] * 3000
    with ThreadPoolExecutor(threads) as pool:
        return time_s(lambda: list(pool.map(hashlib.blake2b, blocks)))


def measure() -> list[Ratio]:
    if available_cores() < 2:
        raise UnavailableError("this needs two cores")
    ranking_s(1, drops=2)
    one, two = partial(ranking_s, workers=1), partial(ranking_s, workers=2)
    designs_s = paired_s(partial(one, 1000), partial(one, 100), 1)
    drops_s = paired_s(partial(one, 30, 10_000), partial(one, 30), 3)
    wide_s = paired_s(partial(two, 200), partial(one, 200), 5)
    long_s = paired_s(partial(two, 7, 10_000), partial(one, 7, 10_000), 5)
    ceiling_s = paired_s(partial(hashing_s, 2), partial(hashing_s, 1), 9)
    return [
        Ratio("1000 designs on 1000 drops", "100 designs", *designs_s, at_most_slower=12),
        Ratio("30 designs on 10,000 drops", "1000 drops", *drops_s, at_most_slower=12),
        Ratio("Two workers, 200 designs on 1000 drops", "one worker", *wide_s, 1.7),
        Ratio("Two workers, 7 designs on 10,000 drops", "one worker", *long_s, 1.7),
        Ratio("Two threads that only hash, as the machine's ceiling", "one", *ceiling_s, 1.0),
    ]
