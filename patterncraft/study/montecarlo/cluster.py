"""Running tasks on a Dask cluster, and saying so when it fails."""

import asyncio
import contextlib
import functools
import logging
import math
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from typing import Any

import distributed
from dask.sizeof import sizeof
from threadpoolctl import threadpool_limits

from patterncraft._version import __version__
from patterncraft.errors import PatterncraftError
from patterncraft.study.montecarlo.batch import Job
from patterncraft.study.montecarlo.parcel import pack, pack_if_self_contained, unpack
from patterncraft.study.montecarlo.pool import Item, Task, Workers, call_each, result_of

SCHEDULER_TIMEOUT_S = 10.0
WORKER_TIMEOUT_S = 60.0

_CHECK_EVERY_S = 1.0
_MISSED_ANSWERS = 6  # a busy scheduler can be silent for a while
_RESUMING = "Then run the same command again. With --out, it resumes from the finished work."


class Cluster(Workers):
    """Dask's workers, and threads here for what cannot go to them."""

    longest_task_s = 3.0

    def __init__(self, client: Any, local_threads: int, note: Callable[[str], None]) -> None:
        super().__init__(local_threads)
        self._client, self._address, self._note = client, client.scheduler.address, note
        members = client.run(_describe_worker).values()
        self.count, self.processes = sum(threads for threads, _ in members), len(members)
        self.memory_bytes = min(self.memory_bytes, *(limit or math.inf for _, limit in members))
        self.closed = None
        self._checking = threading.Lock()
        self._answered_at_s = time.monotonic()
        self._silences = 0
        self._gives_up_at_s = math.inf

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Task:
        inputs = {n: x for n, x in enumerate(arguments) if isinstance(x, distributed.Future)}
        given = [None if n in inputs else result_of(x) for n, x in enumerate(arguments)]
        return self._send(function, pack((function, given)), inputs)

    def submit_each(self, function: Callable[[Item], Any], items: Sequence[Item]) -> Task:
        if parcel := pack_if_self_contained((call_each, [function, items])):
            return self._send(function, parcel, {})
        return super().submit_each(function, items)

    def split(self, items: Sequence[Item], parts: int) -> list[Sequence[Item]]:
        size = max(math.ceil(len(items) / parts), 1)
        return [items[start : start + size] for start in range(0, len(items), size)]

    def _send(self, function: Any, parcel: bytes, inputs: dict[int, Task]) -> Task:
        """Data travels inside tasks. Scattered data would be lost with a worker that dies."""
        name = getattr(function, "func", function).__name__.strip("_")  # Dask times tasks by name
        key = f"{name}-{uuid.uuid4().hex}"
        with self._explaining():
            return self._client.submit(_run, parcel, tuple(inputs), *inputs.values(), key=key)

    def _watch(self, task: Task, fetch: bool) -> Future[Any]:
        if isinstance(task, Future):
            return task
        with self._explaining():
            task = task if fetch else self._client.submit(_ended, task, pure=False, priority=1)
            return asyncio.run_coroutine_threadsafe(
                self._fetch(task), self._client.loop.asyncio_loop
            )

    async def _fetch(self, task: Task) -> Any:
        try:
            return await task
        except distributed.KilledWorker:
            raise PatterncraftError(
                "Several of the cluster's workers died on the same task, perhaps for lack of "
                f"memory. Look at their logs. {_RESUMING}"
            ) from None
        except (CancelledError, asyncio.CancelledError):
            raise self._lost() from None
        except Exception:
            with self._explaining():
                raise

    def _require_progress(self) -> None:
        with self._checking, self._explaining():
            if time.monotonic() - self._answered_at_s < _CHECK_EVERY_S:
                return
            if self._has_workers():
                self._gives_up_at_s = math.inf
            elif self._gives_up_at_s == math.inf:
                self._gives_up_at_s = time.monotonic() + WORKER_TIMEOUT_S
                self._note(
                    f"The cluster has lost its last worker. Waiting {WORKER_TIMEOUT_S:g} seconds "
                    "for another to join."
                )
            elif time.monotonic() > self._gives_up_at_s:
                raise PatterncraftError(
                    f"The cluster at {self._address} lost its last worker, and no other joined. "
                    f"Start one with: dask worker {self._address}\n{_RESUMING}"
                )

    def _has_workers(self) -> bool:
        client = self._client
        if client.status != "running" or self._silences >= _MISSED_ANSWERS:
            raise self._lost()
        try:
            threads = client.sync(client.scheduler.ncores, callback_timeout=SCHEDULER_TIMEOUT_S)
        except TimeoutError:
            self._silences += 1
            return True
        self._answered_at_s, self._silences = time.monotonic(), 0
        return bool(threads)

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        """Name the cause of whatever Dask raises once its scheduler has gone."""
        try:
            yield
        except PatterncraftError:
            raise
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise self._lost() from None
            raise

    def _lost(self) -> PatterncraftError:
        return PatterncraftError(
            f"The Dask scheduler at {self._address} stopped answering, or dropped the run. Start "
            f"it again, or leave it out to go on with this machine alone. {_RESUMING}"
        )


@contextlib.contextmanager
def connect(address: str, local_threads: int, note: Callable[[str], None]) -> Iterator[Cluster]:
    with _without_dask_logs():
        try:
            client = distributed.Client(address, timeout=SCHEDULER_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise PatterncraftError(
                f"Cannot reach a Dask scheduler at {address} ({error}). Check the address, or "
                "leave out the scheduler to run on this machine."
            ) from None
        try:
            _require_workers(client, address, note)
            yield Cluster(client, local_threads, note)
        finally:
            with contextlib.suppress(Exception):  # the scheduler may be gone
                client.close(timeout=2)


@contextlib.contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask logs a traceback for each call that a lost scheduler fails. We raise one error."""
    with contextlib.ExitStack() as stack:
        for name in ("distributed", "distributed.client", "tornado.application", "asyncio"):
            logger = logging.getLogger(name)
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Sending large graph")
        yield


def _require_workers(client: Any, address: str, note: Callable[[str], None]) -> None:
    def installed() -> str:  # nested, so that it travels to a worker that lacks the package
        try:
            from patterncraft._version import __version__ as version
        except ImportError:
            return "none"
        return version

    if not client.nthreads():
        note(f"The cluster has no workers. Waiting {WORKER_TIMEOUT_S:g} seconds for one to join.")
    try:
        client.wait_for_workers(1, timeout=WORKER_TIMEOUT_S)
    except TimeoutError:
        raise PatterncraftError(
            f"The scheduler at {address} has no workers. Start one with: dask worker {address}"
        ) from None
    for worker, version in client.run(installed).items():
        if version != __version__:
            raise PatterncraftError(
                f"Install patterncraft {__version__} on the worker {worker}; it has {version}."
            )


def _describe_worker(dask_worker: Any) -> tuple[int, int | None]:
    return dask_worker.state.nthreads, dask_worker.memory_manager.memory_limit


def _run(parcel: bytes, places: tuple[int, ...], *results: Any) -> Any:
    _use_one_blas_thread()
    function, arguments = unpack(parcel)
    for place, result in zip(places, results, strict=True):
        arguments[place] = result
    return function(*arguments)


def _ended(_result: Any) -> None:
    """Stands for a task whose result is not wanted here."""


@functools.cache
def _use_one_blas_thread() -> None:
    """A local run does the same, and a product split over threads can round differently."""
    threadpool_limits(1)


@sizeof.register(Job)
def _job_bytes(job: Job) -> int:
    """Tell Dask what moving a job costs, so that its batches go to where it is."""
    return int(sizeof(job.tables))
