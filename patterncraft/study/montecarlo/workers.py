"""Where batches run: on threads of this process, or on a Dask cluster.

Threads suffice locally, because the kernel and NumPy release the GIL. Unlike processes they start
at once, share the tables, and work from a notebook or a script with no main guard.
"""

import contextlib
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from threadpoolctl import threadpool_limits

from patterncraft._version import __version__
from patterncraft.errors import PatterncraftError
from patterncraft.study.montecarlo.batch import BatchResult, Job, simulate_batch

_CONNECT_TIMEOUT_S = 10
_WORKER_TIMEOUT_S = 60


@dataclass(frozen=True)
class Workers:
    threads: ThreadPoolExecutor
    """For the work that stays on this machine: reading, tabulating and summarising."""
    count: int
    submit: Callable[[Job, list[range]], list[Future[BatchResult]]]


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextlib.contextmanager
def open_workers(count: int | None, scheduler: str | None) -> Iterator[Workers]:
    """Start the workers. Leaving the block abandons what they have not finished."""
    if count is not None and (not isinstance(count, Integral) or not 1 <= count <= 1024):
        raise PatterncraftError(f"workers must be a whole number from 1 to 1024, not {count!r}.")
    count = int(count or available_cores())
    threads, stop = ThreadPoolExecutor(count, "patterncraft"), threading.Event()

    def submit_locally(job: Job, batches: list[range]) -> list[Future[BatchResult]]:
        return [threads.submit(simulate_batch, job, indices, stop) for indices in batches]

    with contextlib.ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))
        stack.callback(threads.shutdown, wait=False, cancel_futures=True)
        stack.callback(stop.set)
        if scheduler is None:
            yield Workers(threads, count, submit_locally)
        else:
            yield Workers(threads, count, _submitter(stack.enter_context(_connect(scheduler))))


@contextlib.contextmanager
def _connect(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise PatterncraftError(
            'A scheduler needs Dask. From the project\'s folder, run: pip install ".[dask]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise PatterncraftError(
            f"Cannot reach a Dask scheduler at {address} ({error}). Check the address, or leave "
            "out the scheduler to run on this machine."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_TIMEOUT_S)
        except TimeoutError:
            raise PatterncraftError(
                f"The scheduler at {address} has no workers. Start one: dask worker {address}"
            ) from None
        _check_versions(client)
        yield client


def _check_versions(client: Any) -> None:
    def installed() -> str:  # nested, so that it travels to a worker that lacks the package
        try:
            from patterncraft._version import __version__ as version
        except ImportError:
            return "none"
        return version

    for worker, version in client.run(installed).items():
        if version != __version__:
            raise PatterncraftError(
                f"Install patterncraft {__version__} on the worker {worker}; it has {version}."
            )


def _submitter(client: Any) -> Callable[[Job, list[range]], list[Future[BatchResult]]]:
    executor = client.get_executor(pure=False)

    def submit(job: Job, batches: list[range]) -> list[Future[BatchResult]]:
        # The job travels once, as a task. Scattered data would be lost with a worker that dies.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = client.submit(_unpack, _Parcel(job), pure=False)
        return [executor.submit(_simulate_remotely, shared, (b.start, b.stop)) for b in batches]

    return submit


class _Parcel:
    """Hides a job from Dask, which would take a dataclass apart in search of tasks."""

    def __init__(self, job: Job) -> None:
        self.job = job


def _unpack(parcel: _Parcel) -> Job:
    return parcel.job


def _simulate_remotely(job: Job, span: tuple[int, int]) -> BatchResult:
    return simulate_batch(job, range(*span))
