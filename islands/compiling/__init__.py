"""Decorators for compiled code. This folder alone uses Numba's private parts."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.cpu import CPUTargetOptions
from numba.extending import intrinsic

from skerry.islands.compiling.cache import KernelCache, cache_folder

__all__ = ["cache_folder", "hot", "inlined", "inner", "inner_inlined", "kernel", "pasted", "trailing_zeros"]

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def _check_numba() -> None:
    has_cache = hasattr(KernelCache, "save_overload") and hasattr(KernelCache, "_load_overload")
    if not (has_cache and hasattr(CPUTargetOptions, "_nrt")):
        raise ImportError(
            f"Numba {numba.__version__} lacks a part that skerry needs. "
            "Run `pip install` for skerry again, which brings a version that it was tested with"
        )


_check_numba()


@intrinsic
def _count_trailing_zeros(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return word(word), emit


trailing_zeros = cast(Callable[[Any], int], _count_trailing_zeros)
"""For kernels: the place of an integer's lowest set bit."""


def _compile(function: Function, **options: Any) -> Function:
    compiled: Any = numba.njit(**_OPTIONS, **options)(function)
    # With NUMBA_DISABLE_JIT, Numba hands the function back.
    if compiled is not function:
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a function: cached on disk and free of the GIL."""
    return _compile(function)


def hot(function: Function) -> Function:
    """A kernel that creates and returns no arrays, and so pays nothing for counting references."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A small `hot` helper that is always merged into its caller."""
    return _compile(function, _nrt=False, forceinline=True)


def inner(function: Function) -> Function:
    """A `hot` helper that only kernels call.

    An entry from Python unpacks every array of the arguments, and for large bundles of arrays compiling
    that takes as long as all the rest.
    """
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def inner_inlined(function: Function) -> Function:
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def pasted(function: Function) -> Function:
    """An `inner` helper that is a large part of one caller, and would otherwise be optimised twice."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, inline="always")
