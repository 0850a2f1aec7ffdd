"""The arrays in NumPy and MATLAB files. Nothing in them is ever unpickled or run."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.text.arrays import Arrays, check_count
from patterncraft.formats.text.decoding import check_size

_NPY, _ZIP, _HDF5 = b"\x93NUMPY", b"PK\x03\x04", b"\x89HDF\r\n\x1a\n"
_MATLAB = re.compile(rb"MATLAB \d\.\d MAT-file")
_HDF5_START = 512
"""Where a MATLAB 7.3 file's own header ends, and an HDF5 file begins."""


def holds_arrays(content: bytes) -> bool:
    is_npz = content.startswith(_ZIP) and b".npy" in content[:300]
    return is_npz or content.startswith(_NPY) or bool(_MATLAB.match(content))


def read_arrays(content: bytes, path: Path) -> Arrays:
    """Return a file's arrays by their names. That of an .npy file has none."""
    try:
        with warnings.catch_warnings(action="ignore"):
            if content.startswith(_NPY):
                return {"": _npy(content)}
            if content.startswith(_ZIP):
                return _npz(content, path)
            is_hdf5 = content.startswith(_HDF5, _HDF5_START)
            return _shortest_names(dict(_matlab_73(content) if is_hdf5 else _matlab_5(content)))
    except PatterncraftError:
        raise
    except Exception as error:  # the libraries pass on whatever their parsers raise
        raise PatterncraftError(
            f"{path} holds arrays, but is damaged or cut short ({error}). Save it again."
        ) from error


def _npy(content: bytes) -> np.ndarray:
    file, npy = io.BytesIO(content), np.lib.format
    is_first = npy.read_magic(file) == (1, 0)
    shape, _, kind = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file)
    if kind.hasobject:
        raise PatterncraftError(
            "It holds pickled Python objects, which could run code and are never loaded. Save "
            "plain arrays, as with numpy.savez(file, azimuth_deg=..., gain_dbi=...)."
        )
    check_count(math.prod(shape))
    if math.prod(shape) * kind.itemsize > len(content):
        raise ValueError("it declares more than it holds")
    return np.load(io.BytesIO(content), allow_pickle=False)


def _npz(content: bytes, path: Path) -> Arrays:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), path)
        arrays = {Path(name).stem: _npy(archive.read(name)) for name in archive.namelist()}
    # NumPy calls an array that was saved without a name arr_0, arr_1 and so on.
    return {
        " " * count if re.fullmatch(r"arr_\d+", name) else name: array
        for count, (name, array) in enumerate(arrays.items())
    }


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
            "It is a MATLAB 7.3 file, which needs the package h5py. Install it, as with "
            "'pip install h5py', or save the file in MATLAB with the option -v7."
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
