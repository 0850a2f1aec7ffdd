"""The arrays in a MATLAB file, read in a process of its own.

The parsers of both versions are compiled code that a damaged file can crash, and that must not
take a user's session with it.
"""

import io
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.text.arrays import Arrays, arrays_text, check_count

_HEADER = re.compile(rb"MATLAB \d\.\d MAT-file")
_HDF5, _HDF5_START = b"\x89HDF\r\n\x1a\n", 512
"""Version 7.3 is an HDF5 file, which begins after MATLAB's own header."""
_REFUSED = 2
_LONGEST_S, _SECONDS_PER_BYTE = 60.0, 2e-6
_DAMAGED = "It is a MATLAB file that is damaged or cut short. Save it again."


def is_matlab(content: bytes) -> bool:
    return bool(_HEADER.match(content))


@lru_cache(maxsize=1)  # a study opens a file several times in a row
def matlab_text(content: bytes) -> str:
    """Return a file's arrays as tables."""
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=content,
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, [_root(), *sys.path]))},
            timeout=_LONGEST_S + _SECONDS_PER_BYTE * len(content),
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise PatterncraftError(_DAMAGED) from None
    if child.returncode:
        raise PatterncraftError(child.stdout.decode() if child.returncode == _REFUSED else _DAMAGED)
    return child.stdout.decode()


def _root() -> str:
    return str(Path(__file__).parents[__name__.count(".")])


def read_arrays(content: bytes) -> Arrays:
    """Return a file's arrays by their names, in this process."""
    is_hdf5 = content.startswith(_HDF5, _HDF5_START)
    with warnings.catch_warnings(action="ignore"):
        return _shortest_names(dict(_matlab_73(content) if is_hdf5 else _matlab_5(content)))


def _shortest_names(arrays: Arrays) -> Arrays:
    """Name a structure's fields without the structure, unless two would then be alike."""
    short = {name.rpartition("/")[2]: array for name, array in arrays.items()}
    return short if len(short) == len(arrays) else arrays


def _matlab_5(content: bytes) -> Iterator[tuple[str, np.ndarray]]:
    from scipy.io import matlab

    def leaves(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
        if isinstance(value, matlab.MatlabOpaque):
            raise PatterncraftError(
                "It holds a MATLAB table or other object, which only MATLAB can read. Save its "
                "columns as plain arrays, or export it with writetable."
            )
        if isinstance(value, dict):
            for key, member in value.items():
                yield from leaves(f"{name}/{key}", member)
        elif isinstance(value, list):
            for number, member in enumerate(value, 1):
                yield from leaves(f"{name} {number}", member)
        else:
            yield name, np.asarray(value)

    file: Any = io.BytesIO(content)
    check_count(sum(np.prod(shape, dtype=float) for _, shape, _ in matlab.whosmat(file)))
    for name, value in matlab.loadmat(file, simplify_cells=True).items():
        if not name.startswith("__"):
            yield from leaves(name, value)


def _matlab_73(content: bytes) -> Iterator[tuple[str, np.ndarray]]:
    try:
        import h5py
    except ImportError:
        raise PatterncraftError(
            "It is a MATLAB 7.3 file, which needs the package h5py. Install it, or patterncraft's "
            "extra 'matlab', or save the file in MATLAB with the option -v7."
        ) from None
    with h5py.File(io.BytesIO(content), "r") as file:
        names: list[str] = []
        file.visit(names.append)  # follows no link to another file
        members = {name: file[name] for name in names if not name.startswith("#")}
        stored = {
            name: member
            for name, member in members.items()
            if isinstance(member, h5py.Dataset) and not (member.external or member.is_virtual)
            if not member.dtype.hasobject and not member.attrs.get("MATLAB_empty")
        }
        check_count(sum(member.size for member in stored.values()))
        for name, member in stored.items():
            array = np.asarray(member[()]).T  # MATLAB stores columns first
            if member.attrs.get("MATLAB_class") == b"char":
                array = np.array("".join(map(chr, array.ravel())))
            elif array.dtype.names == ("real", "imag"):
                array = array["real"] + 1j * array["imag"]
            yield name, array


if __name__ == "__main__":
    try:
        output, status = arrays_text(read_arrays(sys.stdin.buffer.read())), 0
    except PatterncraftError as error:
        output, status = str(error), _REFUSED
    sys.stdout.buffer.write(output.encode(errors="replace"))
    sys.exit(status)
