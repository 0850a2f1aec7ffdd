"""How a ranking's time and memory grow with its designs, drops, users and sites."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.far_sites import jittered_grid
from benchmarks.timing import Ratio, UnavailableError, paired_s

ROUNDS = 3

_AT_MOST_SLOWER = 12  # for ten times the size
_RUN = r"""
import json, re, sys
from benchmarks.ranking import ranking_s
options = json.loads(sys.argv[1])
ranking_s(1, drops=2, scenario=options.get("scenario", "paper"))
time_s = ranking_s(workers=1, **options)
print(time_s, int(re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1]) / 1e6)
"""


def time_s_and_memory_gb(options: dict[str, Any]) -> tuple[float, float]:
    """Rank in a new process, since peak memory cannot be reset."""
    output = subprocess.check_output([sys.executable, "-c", _RUN, json.dumps(options)], text=True)
    time_s, memory_gb = map(float, output.split())
    return time_s, memory_gb


def compare(
    names: tuple[str, str],
    key: str,
    values: tuple[Any, Any],
    at_most_slower: float = _AT_MOST_SLOWER,
    **options: Any,
) -> Ratio:
    """Return the round with the median ratio. The larger run comes first in both pairs."""
    large, small = (partial(time_s_and_memory_gb, options | {key: value}) for value in values)
    (large_s, large_gb), (small_s, small_gb) = paired_s(large, small, ROUNDS, key=itemgetter(0))
    work, against = f"{names[0]}, in {large_gb:.2f} GB", f"{names[1]}, in {small_gb:.2f} GB"
    return Ratio(work, against, large_s, small_s, at_most_slower=at_most_slower)


def write_sites(folder: str, sites: int) -> str:
    path = Path(folder, f"{sites}.csv")
    pd.DataFrame(jittered_grid(sites, 500.0, 25.0).sectors).iloc[:, :5].to_csv(path, index=False)
    return str(path)


def measure() -> Iterator[Ratio]:
    if sys.platform != "linux":
        raise UnavailableError("peak memory is read as Linux reports it")
    yield compare(("1000 designs", "100"), "designs", (1000, 100), drops=200)
    yield compare(("10,000 drops", "1000"), "drops", (10_000, 1000), designs=10)
    city = {"scenario": "macro-urban", "designs": 5, "drops": 100}
    yield compare(("300 users a cell", "30"), "users_per_cell", (300, 30), **city)
    with tempfile.TemporaryDirectory() as folder:
        few = write_sites(folder, 100)
        options = {"scenario": "passive-urban", "designs": 2, "drops": 10}
        for sites in (250, 500, 1000):
            # 1000 sites have 12 times the links of 100, since fewer of them lie on the edge.
            names, lists = (f"{sites} sites", "100"), (write_sites(folder, sites), few)
            yield compare(names, "sites", lists, 1.5 * sites / 100, **options)
