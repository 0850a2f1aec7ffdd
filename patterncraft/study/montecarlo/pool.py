"""Running tasks on threads of this process. `Cluster` runs the same tasks on Dask.

Threads suffice locally, because the kernels and NumPy release the GIL. Unlike processes they start
at once, share the tables, and work from a notebook or a script with no main guard.
"""

import contextlib
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import chain, takewhile
from typing import Any, TypeAlias, TypeVar

import psutil

from patterncraft.study.montecarlo.batch import CancelledError

Task: TypeAlias = Any
"""A future of either kind. Its result stays where it was computed until somebody asks for it."""

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

POLL_S = 0.2  # on Windows, Ctrl-C cannot break a wait that has no time limit
_CHUNKS_A_THREAD = 4


class Workers:
    """Some threads in one process."""

    processes = 1
    longest_task_s = 0.0
    """How much work it pays to join into one task. Here tasks cost next to nothing."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.memory_bytes: float = psutil.virtual_memory().total
        """What one process may use."""
        self.closed: threading.Event | None = threading.Event()
        """Tells a task that is under way that nobody wants it. None if it cannot reach one."""
        self._threads = ThreadPoolExecutor(count, "patterncraft")
        self._background: list[Callable[[], None]] = []

    def close(self) -> None:
        """Abandon whatever is not finished."""
        if self.closed:
            self.closed.set()
        self._threads.shutdown(wait=False, cancel_futures=True)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Task:
        """Start a call. An argument that is an earlier task is replaced by its result."""
        return self._threads.submit(lambda: function(*map(result_of, arguments)))

    def submit_each(self, function: Callable[[Item], Any], items: Sequence[Item]) -> Task:
        """Start a task whose result lists the function's value for each item.

        These may hold a user's own code or files, and then the task stays in this process.
        """
        return self._threads.submit(call_each, function, items)

    def split(self, items: Sequence[Item], parts: int) -> list[Sequence[Item]]:
        """Cut items into runs that are each worth a task: this many or, if tasks are free, all."""
        return [[item] for item in items]

    def map(self, function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        """Yield the function's value for each item, in order."""
        chunks = self.split(list(items), _CHUNKS_A_THREAD * self.count)
        return self.results([self.submit_each(function, chunk) for chunk in chunks])

    def map_in_background(
        self, function: Callable[[Item], Outcome], items: Sequence[Item]
    ) -> Iterator[Outcome]:
        """Do what `map` does once the first value is asked for.

        Until then, one thread works ahead from `start_background` on. Work that holds the GIL gains
        nothing from more threads, but costs little beside work that releases it.
        """
        is_wanted = threading.Event()
        begun: list[Task] = []

        def work_ahead(closed: threading.Event) -> list[Outcome]:
            until_wanted = takewhile(lambda _: not (is_wanted.is_set() or closed.is_set()), items)
            return [function(item) for item in until_wanted]

        def finish() -> Iterator[Outcome]:
            is_wanted.set()
            done = list(self.results(begun))
            yield from chain(done, self.map(function, items[len(done) :]))

        if self.closed and self.count > 1:  # a cluster's client is to do no such work
            self._background.append(lambda: begun.append(self.submit(work_ahead, self.closed)))
        return finish()

    def start_background(self) -> None:
        """Say that tasks which release the GIL come next."""
        with contextlib.suppress(IndexError):  # there is none, or another thread took it
            self._background.pop()()

    def results(
        self, tasks: Sequence[Task], abandoned: threading.Event | None = None
    ) -> Iterator[Any]:
        """Yield, in order, the items of tasks whose results are lists."""
        for items in self.wait(tasks, abandoned):
            yield from items

    def wait(
        self, tasks: Sequence[Task], abandoned: threading.Event | None = None, *, fetch: bool = True
    ) -> Iterator[Any]:
        """Yield each task's result in order. Without ``fetch``, None may stand for a result."""
        for future in [self._watch(task, fetch) for task in tasks]:
            while not future.done():
                if abandoned and abandoned.is_set():
                    raise CancelledError
                if not wait([future], POLL_S).done:
                    self._require_progress()
            yield future.result()

    def _watch(self, task: Task, fetch: bool) -> Future[Any]:
        """Return a future of this process that ends when the task does."""
        return task

    def _require_progress(self) -> None:
        """Raise if what is being waited for will never come."""


def call_each(function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    return [function(item) for item in items]


def result_of(argument: Any) -> Any:
    """Wait for a task on the threads. They take tasks in order, so an earlier one has started."""
    return argument.result() if isinstance(argument, Future) else argument
