"""The decorators that compile kernels with numba, and the processor instructions that kernels use."""

import os
import stat
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import config, njit, types
from numba.core import event
from numba.extending import intrinsic

from .progress import process_note

F = TypeVar("F", bound=Callable[..., Any])

INT32_PER_CACHE_LINE = 16

# numba's cache does not tell checked code from unchecked, so checked runs bypass it.
_CACHE = os.environ.get("NUMBA_BOUNDSCHECK", "0") == "0"


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    """Says once that a kernel of this package is being compiled, which numba does only if it finds none on disk."""

    has_spoken = False

    def on_start(self, compiling: Any) -> None:
        """Called by numba for each function that it compiles."""
        module = compiling.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("kglattice.") and not self.has_spoken:
            self.has_spoken = True
            process_note("Compiling the code that this command needs. That takes up to half a minute, only once.")

    def on_end(self, compiling: Any) -> None:
        """Called by numba when it is done with a function."""


event.register("numba:compile", _CompilingNotice())


def kernel(function: F) -> F:
    """Compile on first use, keep the result on disk, and run without the GIL."""
    return _cached(function)


def kernel_without_allocation(function: F) -> F:
    """A `kernel` that makes no arrays, and so need not count references to those that it passes to its steps."""
    return _cached(function, _nrt=False)


def _cached(function: F, **options: Any) -> F:
    """numba keeps code beside the source, or in the user's home. Where it can write to neither, look further."""
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(F, njit(cache=_CACHE, **options)(function))
    except RuntimeError:
        folder = _private_temporary_folder()
    if folder is not None:
        config.CACHE_DIR = str(folder)
    return cast(F, njit(cache=folder is not None, **options)(function))


def _private_temporary_folder() -> Path | None:
    """A lasting folder among the temporary files, if it is sure that no other user can put code there."""
    try:
        folder = Path(tempfile.gettempdir(), f"kglattice-kernels-{os.getuid()}")
        folder.mkdir(mode=stat.S_IRWXU, exist_ok=True)
        status = folder.lstat()
    except (OSError, AttributeError):  # Windows has no user ids
        return None
    is_private = status.st_uid == os.getuid() and status.st_mode == stat.S_IFDIR | stat.S_IRWXU
    return folder if is_private and os.access(folder, os.W_OK) else None


def step(function: F) -> F:
    """Compile a helper that is inlined into kernels. It may not allocate, so calls to it count no references.

    Python cannot call it, since the wrapper for that would take longer to compile than the step itself.
    """
    options = {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, njit(nogil=True, error_model="numpy", **options)(function))


def instruction(definition: Callable[..., Any]) -> Callable[..., int]:
    """Define an integer function for kernels by the LLVM code that it emits."""
    return cast(Callable[..., int], intrinsic(definition))


@instruction
def lowest_bit(_context: Any, word: Any) -> Any:
    """The position of the lowest set bit of a 64-bit word, or 64 if there is none."""

    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], target.get_constant(types.boolean, False))

    return types.int64(types.int64), emit


@instruction
def prefetch(_context: Any, array: Any, index: Any) -> Any:
    """Start to bring an element into the cache. The index need not be valid."""

    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        array_value, index_value = args
        pointer = ir.IntType(8).as_pointer()
        flag = ir.IntType(32)
        data = target.make_array(array)(target, builder, array_value).data
        address = builder.bitcast(builder.gep(data, [index_value]), pointer)
        function_type = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], function_type)
        for_reading = flag(0)
        into_all_levels = flag(3)
        data_cache = flag(1)
        builder.call(function, [address, for_reading, into_all_levels, data_cache])
        return index_value

    return types.int64(array, types.int64), emit


@instruction
def count_bits(_context: Any, word: Any) -> Any:
    """The number of set bits in a 64-bit word."""

    def emit(_target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), emit
