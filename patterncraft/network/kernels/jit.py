"""Compiling a function with Numba."""

import contextlib
import functools
import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, overload

import numba
from numba.core import event
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])


class _Cache(FunctionCache):
    """Numba's cache, made to survive a damaged file and to notice an edit to a called function."""

    def _index_key(self, *arguments: Any) -> tuple[Any, ...]:
        return (*super()._index_key(*arguments), _source_digest())

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # unpickling a damaged or outdated file can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with contextlib.suppress(Exception):  # the code runs as well if it cannot be stored
            super().save_overload(*arguments)


@functools.cache
def _source_digest() -> str:
    """Return a hash of the files that hold compiled code. Numba watches only a function's own."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    return hashlib.sha256(b"".join(text for text in sources if b"@compiled" in text)).hexdigest()


@overload
def compiled(function: Function, /) -> Function: ...
@overload
def compiled(*, inline: bool) -> Callable[[Function], Function]: ...
def compiled(function: Any = None, /, *, inline: bool = False) -> Any:
    """Compile on first use, releasing the GIL, and cache the code where a folder is writable.

    Arithmetic is not reordered, so that machines with different processors agree. ``inline``
    suits a small function that takes arrays, whose references a call would have to count.
    """
    if function is None:
        return functools.partial(compiled, inline=inline)
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(function, inline="always" if inline else "never", **options)
    with contextlib.suppress(RuntimeError):  # no folder can be written
        dispatcher._cache = _Cache(function)
    return dispatcher


@contextlib.contextmanager
def on_first_compilation(notify: Callable[[], None]) -> Iterator[None]:
    """Call ``notify`` once if, inside the block, some code is not found in the cache."""
    pending = [notify]

    class Listener(event.Listener):
        def on_start(self, _event: object) -> None:
            while pending:
                pending.pop()()

        def on_end(self, _event: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
