"""Arrays and data frames, written out as the table that a user would have made of them."""

import re
from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import Any

import numpy as np

from patterncraft.errors import PatterncraftError

MAX_NUMBERS = 20_000_000
"""The most numbers that the arrays of one file may hold."""

_MOST_COLUMNS_OF_A_TABLE = 8
_MOST_DIMENSIONS = 4

Arrays = dict[str, np.ndarray]


def check_count(count: float) -> None:
    if count > MAX_NUMBERS:
        raise PatterncraftError(
            f"Its arrays hold more than the limit of {MAX_NUMBERS:,} numbers. Save fewer "
            "frequencies or coarser angles."
        )


def is_data(item: object) -> bool:
    """Whether an object is samples (a data frame, an array, or several) rather than a spec."""
    if isinstance(item, list | tuple):
        return bool(item) and all(is_data(part) or isinstance(part, int | float) for part in item)
    return isinstance(item, Mapping | range) or getattr(item, "ndim", 0) > 0


def data_text(data: Any, named_angles: Mapping[str, Any]) -> str:
    """Return a Python object as text. ``named_angles`` are the arrays given as options."""
    if hasattr(data, "to_csv") and not named_angles:
        return _frame_text(data)
    try:
        if isinstance(data, Mapping):
            arrays = {str(name): np.asarray(array) for name, array in data.items()}
        elif isinstance(data, list | tuple) and len({np.shape(part) for part in data}) > 1:
            arrays = {" " * count: np.asarray(part) for count, part in enumerate(data)}
        else:
            arrays = {"": np.asarray(data)}
        arrays = {name: np.asarray(array) for name, array in named_angles.items()} | arrays
    except (TypeError, ValueError) as error:
        raise PatterncraftError(
            f"Its rows must be numbers, equally many in each: {error}"
        ) from None
    return arrays_text(arrays)


def _frame_text(data: Any) -> str:
    """The index is a column too, unless it has no name and only numbers the rows."""
    frame = data.to_frame() if data.ndim == 1 else data
    frame = frame.set_axis([_flat(name) for name in frame.columns], axis=1)
    is_numbered = all(isinstance(name, int) for name in data.columns) if data.ndim == 2 else False
    has_header = not (is_numbered and list(data.columns) == list(range(frame.shape[1])))
    has_header = has_header or data.columns.name is not None
    has_header = has_header and (data.ndim == 2 or data.name is not None)
    counts_rows = np.array_equal(frame.index, np.arange(len(frame)))
    is_angle = frame.shape[1] == 1 or (has_header and is_numbered) or frame.index.dtype.kind == "f"
    has_index = any(frame.index.names) or (is_angle and not counts_rows)
    if data.ndim == 2 and data.columns.name is not None:  # a pivot table
        frame = frame.rename_axis(index=[*frame.index.names[:-1], _corner(data)])
        has_index = True
    if not has_header and any(frame.index.names):
        frame, has_header = frame.set_axis([""] * frame.shape[1], axis=1), True
    return str(frame.to_csv(sep="\t", index=has_index, header=has_header, lineterminator="\n"))


def _flat(name: object) -> str:
    return " ".join(" ".join(map(str, name if isinstance(name, tuple) else [name])).split())


def _corner(frame: Any) -> str:
    return f"{frame.index.names[-1] or ''}\\{frame.columns.name}"


def arrays_text(arrays: Arrays) -> str:
    """Return named arrays as tab-separated tables.

    Single values become a title. Vectors of one length are the columns of one table. An array
    whose sides have the lengths of some vectors is listed against them, a row for each element.
    """
    arrays = {name: array.squeeze() for name, array in _fields(arrays) if array.size}
    check_count(sum(array.size for array in arrays.values()))
    title = [
        f"{name} = {_flat(array.item())}\n" for name, array in arrays.items() if not array.ndim
    ]
    vectors = {name: array for name, array in arrays.items() if array.ndim == 1}
    by_shape: dict[tuple[int, ...], Arrays] = {}
    for name, array in arrays.items():
        if array.ndim > 1:
            by_shape.setdefault(array.shape, {})[name] = array
    tables, used = [], set()
    for shape, alike in by_shape.items():
        orders = list(_sides(shape, vectors))
        for order in orders:
            sides = np.meshgrid(*(vectors[name] for name in order), indexing="ij")
            # Nothing says which vector goes with which side of a square, so both ways are offered.
            heading = f"rows are {order[0].strip() or 'the first vector'}\n" * (len(orders) > 1)
            tables.append(heading + _table(dict(zip(order, sides, strict=True)) | alike))
            used |= set(order)
        if not orders:
            tables += _without_sides(alike, shape)
    for length in dict.fromkeys(array.size for array in vectors.values()):
        rest = {name: v for name, v in vectors.items() if v.size == length and name not in used}
        tables += [_table(rest)] if rest else []
    if not tables:
        raise PatterncraftError("It holds no array of numbers. Give the angles and the levels.")
    return "".join([*title, *tables])


def _fields(arrays: Arrays) -> Iterator[tuple[str, np.ndarray]]:
    """Yield each array of numbers or text. A record's fields count as arrays."""
    for name, array in arrays.items():
        if array.dtype.names:
            yield from _fields({key: array[key] for key in array.dtype.names})
        elif array.dtype.kind in "biufcUS":
            yield name, array.astype(str) if array.dtype.kind == "S" else array
        elif array.dtype.kind == "O" and all(isinstance(item, str) for item in array.flat):
            yield name, array.astype(str)


def _sides(shape: tuple[int, ...], vectors: Arrays) -> Iterator[tuple[str, ...]]:
    """Yield each way to give every side of an array a vector of its length that is in order."""
    ordered = [
        name
        for name, vector in vectors.items()
        if vector.size in shape and vector.dtype.kind in "iuf"
        if len(np.unique(np.sign(np.diff(vector.astype(float))))) == 1
    ]
    if len(shape) <= _MOST_DIMENSIONS >= len(ordered):
        for order in permutations(ordered, len(shape)):
            if tuple(vectors[name].size for name in order) == shape:
                yield order


def _without_sides(alike: Arrays, shape: tuple[int, ...]) -> list[str]:
    """Return arrays that come with their own mesh of angles, or else are tables or matrices."""
    if any(_is_mesh(array) for array in alike.values()) and len(alike) > 1:
        return [_table(alike)]
    if len(shape) > 2:
        if shape[0] <= _MOST_COLUMNS_OF_A_TABLE and len(alike) == 1:  # meshes and levels, stacked
            (stack,) = alike.values()
            if _is_mesh(stack[0]):
                return [_table({" " * count: part for count, part in enumerate(stack)})]
        raise PatterncraftError(
            f"The array {next(iter(alike))!r} has the shape {shape}. Save a vector of angles or "
            "frequencies for each of its sides with it."
        )
    is_lying = shape[0] <= _MOST_COLUMNS_OF_A_TABLE < shape[1]
    return [
        f"{name}\n" * bool(name.strip()) + _rows(list(array if is_lying else array.T))
        for name, array in alike.items()
    ]


def _is_mesh(array: np.ndarray) -> bool:
    """Whether an array repeats itself along one side, as those from ``meshgrid`` do."""
    return any((array == array.take([0], axis)).all() for axis in range(array.ndim))


def _table(columns: Arrays) -> str:
    rows = _rows([part.ravel() for part in columns.values()])
    names = [_flat(name) or f"column {number}" for number, name in enumerate(columns, 1)]
    return "\t".join(names) + "\n" + rows if "".join(columns).strip() else rows


def _rows(columns: list[np.ndarray]) -> str:
    check_count(sum(column.size for column in columns))
    cells = [map(_cell_writer(column), column.tolist()) for column in columns]
    return "".join("\t".join(row) + "\n" for row in zip(*cells, strict=True))


def _cell_writer(column: np.ndarray) -> Any:
    if column.dtype.kind == "c":
        return (
            "{0.real:.12g}{0.imag:+.12g}j".format if column.imag.any() else "{0.real:.12g}".format
        )
    return (lambda text: re.sub(r"\s", " ", text)) if column.dtype.kind == "U" else "{:.12g}".format
