"""How a run's time shrinks with workers, and moves to a cluster."""

import contextlib
import hashlib
import importlib.util
import json
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import psutil

import patterncraft as pc
from benchmarks.ranking import ranking_s
from benchmarks.timing import Ratio, UnavailableError, paired_s, time_s
from patterncraft.study.montecarlo.workers import available_cores

CLUSTER_WORKERS = 2
_ON_THIS_MACHINE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def hashing_s(threads: int) -> float:
    """Time work that shares nothing and holds no lock."""
    blocks = [bytes(2**19)] * 1000
    with ThreadPoolExecutor(threads) as pool:
        return time_s(lambda: list(pool.map(hashlib.blake2b, blocks)))


@contextlib.contextmanager
def local_cluster() -> Iterator[tuple[str, list[subprocess.Popen[bytes]]]]:
    """Yield the address of a cluster on this machine, and its processes."""
    import distributed

    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        file = Path(folder, "scheduler.json")

        def start(program: str, *options: str) -> subprocess.Popen[bytes]:
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *_ON_THIS_MACHINE]
            command += ["--scheduler-file", str(file), *options]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        worker = ("worker", "--nthreads", "1", "--no-nanny", "--local-directory", folder)
        processes = [start("scheduler", "--port", "0")]
        processes += [start(*worker) for _ in range(CLUSTER_WORKERS)]
        with distributed.Client(scheduler_file=str(file), set_as_default=False) as client:
            client.wait_for_workers(CLUSTER_WORKERS, timeout=120)
        yield json.loads(file.read_text())["address"], processes


def client_and_total_cpu_s(
    work: Callable[[], object], cluster: list[subprocess.Popen[bytes]]
) -> tuple[float, float]:
    def cluster_s() -> float:
        return sum(sum(psutil.Process(process.pid).cpu_times()[:2]) for process in cluster)

    client_before_s, cluster_before_s = time.process_time(), cluster_s()
    work()
    client_s = time.process_time() - client_before_s
    return client_s, client_s + cluster_s() - cluster_before_s


def cone_search(scheduler: str) -> None:
    bounds = {"height_mm": "0:45", "taper_deg": "0:45"}
    with warnings.catch_warnings(action="ignore", category=pc.PatterncraftWarning):
        pc.optimize("cone", bounds, scheduler=scheduler)


def client_shares() -> list[Ratio]:
    """Return the client's part of the CPU time that it, the scheduler and the workers spend."""
    with local_cluster() as (address, processes):
        ranking_s(20, drops=200, scheduler=address)  # every process loads the compiled code
        works = {
            "The client's CPU time on Dask, 1000 designs": partial(
                ranking_s, 1000, scheduler=address
            ),
            "The client's CPU time on Dask, a cone search": partial(cone_search, address),
        }
        return [
            Ratio(name, "all processes", *client_and_total_cpu_s(work, processes), None, 0.1)
            for name, work in works.items()
        ]


def measure() -> list[Ratio]:
    if available_cores() < 2:
        raise UnavailableError("this needs two cores")
    ranking_s(1, drops=2)
    one, two = partial(ranking_s, workers=1), partial(ranking_s, workers=2)
    wide_s = paired_s(partial(two, 100), partial(one, 100), 9)
    long_s = paired_s(partial(two, 7, 5000), partial(one, 7, 5000), 9)
    ceiling_s = paired_s(partial(hashing_s, 2), partial(hashing_s, 1), 9)
    return [
        Ratio("Two workers, 100 designs on 1000 drops", "one worker", *wide_s, 1.8),
        Ratio("Two workers, 7 designs on 5000 drops", "one worker", *long_s, 1.8),
        Ratio("Two threads that only hash, as the machine's ceiling", "one", *ceiling_s, 1.0),
        *(client_shares() if importlib.util.find_spec("distributed") else []),
    ]
