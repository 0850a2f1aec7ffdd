"""How a ranking's time and memory grow with the number of sites in a list."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.far_sites import jittered_grid
from benchmarks.timing import Ratio, UnavailableError

_RUN = r"""
import re, sys, time, warnings
import patterncraft as pc
warnings.simplefilter("ignore")
pc.rank("3gpp", scenario="passive-urban", drops=2)
start_s = time.perf_counter()
pc.rank(["arp-1", "arp-3"], scenario="passive-urban", sites=sys.argv[1], drops=10, workers=1)
time_s = time.perf_counter() - start_s
print(time_s, int(re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1]) / 1e6)
"""


def time_s_and_memory_gb(sites: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sites.csv")
        pd.DataFrame(jittered_grid(sites, 500.0, 25.0).sectors).iloc[:, :5].to_csv(
            path, index=False
        )
        output = subprocess.check_output([sys.executable, "-c", _RUN, str(path)], text=True)
    time_s, memory_gb = map(float, output.split())
    return time_s, memory_gb


def measure() -> list[Ratio]:
    if sys.platform != "linux":
        raise UnavailableError("peak memory is read as Linux reports it")
    few_s, few_gb = time_s_and_memory_gb(100)
    ratios = []
    for sites in (250, 500, 1000):
        many_s, many_gb = time_s_and_memory_gb(sites)
        work, against = f"{sites} sites, in {many_gb:.2f} GB", f"100 sites, in {few_gb:.2f} GB"
        ratios.append(Ratio(work, against, many_s, few_s, at_most_slower=1.5 * sites / 100))
    return ratios
