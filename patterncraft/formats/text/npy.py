"""The arrays in NumPy's files. Nothing in them is ever unpickled."""

import io
import math
import re
import warnings
import zipfile
from pathlib import Path

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.text.arrays import Arrays, check_count
from patterncraft.formats.text.decoding import check_size

_NPY, _ZIP = b"\x93NUMPY", b"PK\x03\x04"


def is_numpy(content: bytes) -> bool:
    return content.startswith(_NPY) or (content.startswith(_ZIP) and b".npy" in content[:300])


def read_arrays(content: bytes, path: Path) -> Arrays:
    """Return a file's arrays by their names. That of an .npy file has none."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return {"": _npy(content)} if content.startswith(_NPY) else _npz(content, path)
    except PatterncraftError:
        raise
    except Exception as error:  # NumPy passes on whatever its parsers raise
        raise PatterncraftError(
            f"{path} is a NumPy file that is damaged or cut short ({error}). Save it again."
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
