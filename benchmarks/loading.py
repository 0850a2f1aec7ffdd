"""Loading a 1 degree sphere in each format, against the time pandas takes just to parse it."""

import re
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks import exports
from benchmarks.timing import Ratio, best_time_s
from patterncraft.formats.spec.resolve import load_pattern

_ROUNDS = 5
_BLANKS = r"\s+"


def _rows(separator: str, lines_above: int) -> Callable[[Path], object]:
    return partial(pd.read_csv, sep=separator, skiprows=lines_above, header=None)


# Each format's writer, and how pandas parses what it writes.
_FORMATS = {
    "measured CSV": (exports.measured, _rows(",", 1)),
    "measured matrix": (exports.measured_matrix, _rows(",", 2)),
    "our own CSV": (exports.own_csv, _rows(",", 3)),
    "BASTA JSON": (exports.basta, partial(pd.read_json, typ="series")),
    "HFSS report, long": (exports.hfss_long, _rows(",", 1)),
    "HFSS report, wide": (exports.hfss_wide, _rows(",", 1)),
    "HFSS .ffd": (exports.hfss_ffd, _rows(_BLANKS, 4)),
    "CST ASCII": (exports.cst_ascii, _rows(_BLANKS, 2)),
    "CST .ffs": (exports.cst_ffs, _rows(_BLANKS, 18)),
    "FEKO .ffe": (exports.feko, _rows(_BLANKS, 12)),
    "GRASP .cut": (exports.grasp, _rows(_BLANKS, 0)),
    "NEC output": (exports.nec, _rows(_BLANKS, 10)),
}
# Lines between and after the rows, which pandas could not pass over.
_NOT_ROWS = re.compile(r"^(Field data.*\n.*|  TOTAL RUN.*|end)\n", re.M)


def measure() -> list[Ratio]:
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours.txt"), Path(folder, "theirs.txt")
        load = partial(load_pattern, ours)
        for name, (writer, parse) in _FORMATS.items():
            ours.write_text(text := writer(1.0), encoding="utf-8")
            theirs.write_text(_NOT_ROWS.sub("", text), encoding="utf-8")
            work, times_s = (
                f"load a 1 degree sphere, {name}",
                _in_turn_s(load, partial(parse, theirs)),
            )
            ratios.append(Ratio(work, "pandas", *times_s, at_most_slower=3.0))
        ours.write_text(exports.measured(180 / 570), encoding="utf-8")
        theirs.write_text(exports.measured(1.0), encoding="utf-8")
        times_s = _in_turn_s(load, partial(load_pattern, theirs))
    return [*ratios, Ratio("load ten times the rows", "1 degree", *times_s, at_most_slower=13.0)]


def _in_turn_s(*works: Callable[[], object]) -> list[float]:
    """Return each one's best time. They take turns, so that a busy spell slows them alike."""
    rounds = [[best_time_s(work, 2, warm_up=False) for work in works] for _ in range(_ROUNDS)]
    return [min(times_s) for times_s in zip(*rounds, strict=True)]
