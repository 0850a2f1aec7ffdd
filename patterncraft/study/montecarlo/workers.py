"""Choosing where a run's work is done: on this machine's cores, or on a Dask cluster."""

import contextlib
import os
from collections.abc import Callable, Iterator
from numbers import Integral

from threadpoolctl import threadpool_limits

from patterncraft.errors import PatterncraftError
from patterncraft.study.montecarlo.pool import Workers


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextlib.contextmanager
def open_workers(
    count: int | None, scheduler: str | None, note: Callable[[str], None] = lambda text: None
) -> Iterator[Workers]:
    """Start the workers. ``note`` is told why they wait, and leaving the block stops them."""
    if count is not None and (not isinstance(count, Integral) or not 1 <= count <= 1024):
        raise PatterncraftError(f"workers must be a whole number from 1 to 1024, not {count!r}.")
    count = int(count or available_cores())
    with contextlib.ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))
        if scheduler is None:
            workers = Workers(count)
        else:
            try:
                from patterncraft.study.montecarlo.cluster import connect
            except ImportError:
                raise PatterncraftError(
                    'A scheduler needs Dask. From the project\'s folder, run: pip install ".[dask]"'
                ) from None
            workers = stack.enter_context(connect(scheduler, count, note))
        stack.callback(workers.close)
        yield workers
