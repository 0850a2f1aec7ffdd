"""How long commands take from a cold interpreter."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.timing import Ratio, best_time_s, time_s


def python(*arguments: str, **variables: str) -> None:
    command = [sys.executable, *arguments]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | variables)


def first_and_second_run(*options: str) -> Ratio:
    """Time a command with no compiled code stored, and then again."""
    with tempfile.TemporaryDirectory() as cache:
        run = partial(python, "-m", "patterncraft", "rank", *options, NUMBA_CACHE_DIR=cache)
        first_s, second_s = time_s(run), best_time_s(run, 2, warm_up=False)
    work = " ".join(("A first patterncraft rank", *options))
    return Ratio(f"{work}, which compiles", "the second", first_s, second_s)


def measure() -> list[Ratio]:
    numpy_s = best_time_s(partial(python, "-c", "import numpy"))
    help_s = best_time_s(partial(python, "-m", "patterncraft", "--help"))
    return [
        Ratio("patterncraft --help", "import numpy", help_s, numpy_s, at_most_slower=4),
        first_and_second_run(),
        first_and_second_run("--scenario", "macro-urban"),
    ]
