"""Three operations on eight array entries at once, for the DP's merge.

numba vectorises only long loops, and the merge's are short. These compile to the vector
instructions of whatever processor runs them. None of them checks bounds.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic

LANES = 8


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    vector = ir.VectorType(context.get_value_type(kind.dtype), LANES)
    return builder.bitcast(first, vector.as_pointer())


def _spread(builder: Any, value: Any) -> Any:
    vector = ir.Constant(ir.VectorType(value.type, LANES), None)
    for lane in range(LANES):
        vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
    return vector


def _before_first(builder: Any, flags: Any) -> Any:
    zeros = builder.cttz(builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(1)(0))
    return builder.zext(zeros, ir.IntType(64))


@intrinsic
def count_at_most(_: Any, values: Any, start: Any, limit: Any) -> Any:
    """How many entries from `start` on, up to eight, come before the first above `limit`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        compare = builder.fcmp_ordered if values.dtype == types.float64 else builder.icmp_signed
        eight = builder.load(_address(context, builder, values, *args[:2]), align=8)
        return _before_first(builder, compare(">", eight, _spread(builder, args[2])))

    return types.uint64(values, types.uint64, values.dtype), emit


@intrinsic
def count_rising(_: Any, values: Any, start: Any, scale: Any) -> Any:
    """How many entries after `start`, up to eight, each beat the last in floor(value * scale)."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array, index, factor, levels = args[0], args[1], _spread(builder, args[2]), []
        kind = ir.FunctionType(factor.type, [factor.type])
        floor = get_or_insert_function(builder.module, kind, f"llvm.floor.v{LANES}f64")
        for at in (builder.add(index, index.type(1)), index):
            eight = builder.load(_address(context, builder, values, array, at), align=8)
            levels.append(builder.call(floor, [builder.fmul(eight, factor)]))
        return _before_first(builder, builder.fcmp_ordered("<=", *levels))

    return types.uint64(values, types.uint64, types.float64), emit


@intrinsic
def copy_adding(_: Any, target: Any, at: Any, source: Any, start: Any, amount: Any) -> Any:
    """target[at : at + 8] = source[start : start + 8] + amount."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        add = builder.fadd if source.dtype == types.float64 else builder.add
        eight = builder.load(_address(context, builder, source, *args[2:4]), align=8)
        place = _address(context, builder, target, *args[:2])
        builder.store(add(eight, _spread(builder, args[4])), place, align=8)

    return types.void(target, types.uint64, source, types.uint64, source.dtype), emit
