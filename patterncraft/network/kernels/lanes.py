"""Sixteen numbers that compiled code adds, multiplies or compares in one step.

Numba uses a processor's vector instructions only for long and simple loops. These serve for short
rows and for reading tables, and they compile sooner. Each lane is rounded as a lone number would
be, so the result does not depend on the processor.

Lanes take ``+ - * /``, ``<``, ``>``, ``&`` and ``abs``, and a plain number on the right stands for
sixteen copies of itself. No bound is checked: an array that is read or written in lanes needs the
spare columns that `padded_zeros` gives it.

A range of users seldom fills its last lanes, which then overwrite the start of the next range. So
ranges must be visited in rising order. The last one runs into the spare columns.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

LANES = 16

_CACHE_LINE_BYTES = 64
_INT32, _BYTES = ir.IntType(32), cgutils.voidptr_t


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Return zeros that start on a line of the processor's cache."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE_BYTES, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE_BYTES
    return memory[start : start + size].view(dtype).reshape(shape)


def padded_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Return zeros with spare columns.

    Lanes that start at one of the columns asked for never reach the very last. It stays zero, and
    stands for the user of an empty place.
    """
    return aligned_zeros((*shape[:-1], whole_lanes(shape[-1]) + LANES), dtype)


def whole_lanes(count: int) -> int:
    """Round up to a multiple of the number of lanes."""
    return LANES * math.ceil(count / LANES)


class _Lanes(types.Type):
    """The type that Numba gives to lanes."""

    def __init__(self, name: str, element: Any) -> None:
        super().__init__(f"Lanes({name})")
        self.element = getattr(types, name)
        self.vector = ir.VectorType(element, LANES)


_SINGLE, _DOUBLE = _Lanes("float32", ir.FloatType()), _Lanes("float64", ir.DoubleType())
_MASK = _Lanes("boolean", ir.IntType(1))
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))


@intrinsic
def load(_typing: Any, array: Any, index: Any) -> Any:
    """Return the numbers from ``array[index]`` on: float64 as it is, and all else as float32."""
    lanes = _DOUBLE if array.dtype == types.float64 else _SINGLE

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = _read(builder, _address(context, builder, signature.args, arguments), LANES)
        is_whole = isinstance(array.dtype, types.Integer)
        return builder.uitofp(found, lanes.vector) if is_whole else found

    return lanes(array, index), generate


@intrinsic
def store(_typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Set the numbers from ``array[index]`` on. An array of integers takes their whole parts."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        first, values = _address(context, builder, signature.args, arguments), arguments[2]
        vector = ir.VectorType(first.type.pointee, LANES)
        if isinstance(array.dtype, types.Integer):
            values = builder.fptosi(values, ir.VectorType(_INT32, LANES))
            values = (builder.sext if array.dtype.bitwidth > 32 else builder.trunc)(values, vector)
        builder.store(values, builder.bitcast(first, vector.as_pointer()), align=1)

    return types.void(array, index, lanes), generate


@intrinsic
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Have the processor start to fetch ``array[index]``, which may lie outside the array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = builder.bitcast(_address(context, builder, signature.args, arguments), _BYTES)
        kind = ir.FunctionType(ir.VoidType(), [_BYTES, _INT32, _INT32, _INT32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _INT32(0), _INT32(2), _INT32(1)])  # to read, level 2, data

    return types.void(array, index), generate


@intrinsic
def take(_typing: Any, table: Any, row: Any, places: Any, index: Any) -> Any:
    """Return a float32 table's ``row`` at each of the places from ``places[index]`` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = _SINGLE.vector(None)
        for lane, address in enumerate(_addresses(context, builder, signature.args, arguments)):
            found = builder.insert_element(found, builder.load(address), _INT32(lane))
        return found

    return _SINGLE(table, row, places, index), generate


@intrinsic
def take_three(_typing: Any, table: Any, row: Any, places: Any, index: Any) -> Any:
    """Return what `take` does, and the two numbers after each. A fourth is read and not used."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        addresses = _addresses(context, builder, signature.args, arguments)
        runs = [_read(builder, address, 4) for address in addresses]
        # Every fourth run goes side by side, and each quarter of the lanes is then transposed.
        a, b, c, d = (_joined(builder, runs[first::4]) for first in range(4))
        low = [_in_quarters(builder, pair, (0, 16, 1, 17)) for pair in ([a, b], [c, d])]
        high = [_in_quarters(builder, pair, (2, 18, 3, 19)) for pair in ([a, b], [c, d])]
        halves = (low, (0, 1, 16, 17)), (low, (2, 3, 18, 19)), (high, (0, 1, 16, 17))
        three = [_in_quarters(builder, pair, picks) for pair, picks in halves]
        return context.make_tuple(builder, signature.return_type, three)

    return types.UniTuple(_SINGLE, 3)(table, row, places, index), generate


@intrinsic
def repeated(_typing: Any, number: Any) -> Any:
    """Return a number in every lane, as float32."""
    return _SINGLE(number), lambda context, builder, _, arguments: _repeat(
        context, builder, arguments[0], number, _SINGLE
    )


@intrinsic
def widened(_typing: Any, lanes: Any) -> Any:
    """Return float32 lanes as float64."""
    return _DOUBLE(_SINGLE), lambda _, builder, __, given: builder.fpext(*given, _DOUBLE.vector)


@intrinsic
def floor(_typing: Any, lanes: Any) -> Any:
    return _SINGLE(_SINGLE), lambda _, builder, __, given: _call(builder, "floor", *given)


@intrinsic
def where(_typing: Any, mask: Any, chosen: Any, other: Any) -> Any:
    return chosen(_MASK, chosen, chosen), lambda _, builder, __, given: builder.select(*given)


@intrinsic
def total(_typing: Any, lanes: Any) -> Any:
    """Return the sum of the lanes, added in pairs."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        sums = arguments[0]
        for apart in (8, 4, 2, 1):
            partners = [lane ^ apart for lane in range(LANES)]
            sums = builder.fadd(sums, _shuffle(builder, [sums, sums], partners))
        return builder.extract_element(sums, _INT32(0))

    return lanes.element(lanes), generate


def _address(context: Any, builder: Any, kinds: Any, arguments: Any) -> Any:
    """Return the address of ``arguments[0][arguments[1]]``. The index is a number or a tuple."""
    if isinstance(kinds[1], types.BaseTuple):
        given = list(zip(cgutils.unpack_tuple(builder, arguments[1]), kinds[1], strict=True))
    else:
        given = [(arguments[1], kinds[1])]
    index = [context.cast(builder, value, kind, types.intp) for value, kind in given]
    index += [context.get_constant(types.intp, 0)] * (kinds[0].ndim - len(index))
    if kinds[0].layout != "C":
        raise TypeError("Lanes need a contiguous array.")
    array = context.make_array(kinds[0])(context, builder, arguments[0])
    return cgutils.get_item_pointer(context, builder, kinds[0], array, index)


def _addresses(context: Any, builder: Any, kinds: Any, arguments: Any) -> list[Any]:
    row = _address(context, builder, kinds[:2], arguments[:2])
    first = _address(context, builder, kinds[2:], arguments[2:])
    places = (builder.load(builder.gep(first, [_INT32(lane)])) for lane in range(LANES))
    return [builder.gep(row, [builder.zext(place, cgutils.intp_t)]) for place in places]


def _read(builder: Any, first: Any, count: int) -> Any:
    vector = ir.VectorType(first.type.pointee, count)
    return builder.load(builder.bitcast(first, vector.as_pointer()), align=1)


def _shuffle(builder: Any, pair: Sequence[Any], picks: Sequence[int]) -> Any:
    return builder.shuffle_vector(*pair, ir.VectorType(_INT32, len(picks))(list(picks)))


def _joined(builder: Any, four: Sequence[Any]) -> Any:
    halves = [_shuffle(builder, pair, range(8)) for pair in (four[:2], four[2:])]
    return _shuffle(builder, halves, range(LANES))


def _in_quarters(builder: Any, pair: Sequence[Any], picks: Sequence[int]) -> Any:
    return _shuffle(builder, pair, [at + pick for at in range(0, LANES, 4) for pick in picks])


def _repeat(context: Any, builder: Any, number: Any, kind: Any, lanes: _Lanes) -> Any:
    number = context.cast(builder, number, kind, lanes.element)
    first = builder.insert_element(lanes.vector(None), number, _INT32(0))
    return _shuffle(builder, [first, first], [0] * LANES)


def _call(builder: Any, name: str, lanes: Any) -> Any:
    kind = ir.FunctionType(lanes.type, [lanes.type])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f32")
    return builder.call(function, [lanes])


def _define(operation: Callable[..., Any], instruction: str, *comparison: str) -> None:
    def result(left: Any, right: Any) -> Any:
        if isinstance(left, _Lanes) and (right == left or isinstance(right, types.Number)):
            return _MASK if comparison else left
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (lanes, kind), (left, right) = signature.args, arguments
        if kind != lanes:
            right = _repeat(context, builder, right, kind, lanes)
        return getattr(builder, instruction)(*comparison, left, right)

    type_callable(operation)(lambda _: result)
    for right in (_Lanes, types.Number):
        lower_builtin(operation, _Lanes, right)(generate)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
_define(operator.and_, "and_")
_define(operator.lt, "fcmp_ordered", "<")
_define(operator.gt, "fcmp_ordered", ">")
type_callable(abs)(lambda _: lambda lanes: lanes if lanes == _SINGLE else None)
lower_builtin(abs, _Lanes)(lambda _, builder, __, given: _call(builder, "fabs", *given))
