"""Compiling a function with Numba."""

import contextlib
import functools
import gc
import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, overload

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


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
    """Return a hash of this folder.

    Numba watches only a function's own file, and not the subroutines and constants from others.
    """
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@overload
def compiled(function: Function, /) -> Function: ...
@overload
def compiled(*, allocates: bool) -> Callable[[Function], Function]: ...
def compiled(function: Any = None, /, *, allocates: bool = False) -> Any:
    """Compile on first use, releasing the GIL, and cache the code where a folder is writable.

    Arithmetic is not reordered, so that machines with different processors agree. Unless it
    ``allocates``, the function can make no array and must be given those it fills. It then counts
    no references, which makes it far quicker to compile.
    """
    if function is None:
        return functools.partial(compiled, allocates=allocates)
    dispatcher = numba.njit(function, nogil=True, _nrt=allocates, **_OPTIONS)
    with contextlib.suppress(RuntimeError):  # no folder can be written
        dispatcher._cache = _Cache(function)
    return dispatcher


def subroutine(function: Function) -> Function:
    """Let compiled code call a function that makes no array. From Python it runs uncompiled."""
    register_jitable(_nrt=False, **_OPTIONS)(function)
    return function


def inlined(function: Function) -> Function:
    """Copy a subroutine into a caller that allocates, which would count references at each call."""
    register_jitable(inline="always")(function)
    return function


@contextlib.contextmanager
def on_first_compilation(notify: Callable[[], None]) -> Iterator[None]:
    """Call ``notify`` once if, inside the block, some code is not found in the cache.

    Python's garbage collector rests while Numba works, which saves a tenth of the time.
    """
    pending, was_collecting = [notify], []

    class Listener(event.Listener):
        def on_start(self, _event: object) -> None:
            was_collecting.append(gc.isenabled())
            gc.disable()
            while pending:
                pending.pop()()

        def on_end(self, _event: object) -> None:
            if was_collecting and was_collecting.pop():
                gc.enable()

    with event.install_listener("numba:compile", Listener()):
        yield
