"""What the compiled kernels share: the compiler's settings and bit instructions."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])

# numba's cache does not tell checked code from unchecked, so checked runs bypass it.
_CACHE = os.environ.get("NUMBA_BOUNDSCHECK", "0") == "0"


def kernel(function: F) -> F:
    """Compile on first use, keep the result on disk, and run without the GIL."""
    return cast(F, njit(cache=_CACHE, nogil=True, error_model="numpy")(function))


def step(function: F) -> F:
    """A small part of a kernel. It allocates nothing, so calls to it count no references."""
    return cast(F, njit(nogil=True, error_model="numpy", forceinline=True, _nrt=False)(function))


def instruction(definition: Callable[..., Any]) -> Callable[..., int]:
    """An integer function written in LLVM's own terms."""
    return cast(Callable[..., int], intrinsic(definition))


@instruction
def lowest_bit(_context: Any, word: Any) -> Any:
    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], target.get_constant(types.boolean, False))

    return types.int64(types.int64), emit


@instruction
def prefetch(_context: Any, array: Any, index: Any) -> Any:
    """Start to bring an element into the cache. The index need not be valid."""

    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        address = builder.gep(target.make_array(array)(target, builder, args[0]).data, [args[1]])
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(function, [builder.bitcast(address, pointer), flag(0), flag(3), flag(1)])
        return args[1]

    return types.int64(array, types.int64), emit


@instruction
def count_bits(_context: Any, word: Any) -> Any:
    def emit(_target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), emit
