"""Running tasks on threads of this process. `Cluster` runs the same tasks on Dask.

Threads suffice locally, because the kernels and NumPy release the GIL. Unlike processes they start
at once, share the tables, and work from a notebook or a script with no main guard.
"""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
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
