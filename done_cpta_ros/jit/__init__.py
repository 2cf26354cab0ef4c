"""Compiles kernels with Numba, or leaves them as plain Python where Numba is missing."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

from done_cpta_ros.jit.loading import load_numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Why planning is slow and what to do about it; empty if it is compiled.
_numba, SLOW = load_numba()
COMPILED = not SLOW
if _numba is None:
    warnings.warn(SLOW, RuntimeWarning, stacklevel=1)


def jit(function: Function) -> Function:
    """Compile a function: cached on disk, and releasing the GIL."""
    return _compile(function)


def kernel(function: Function) -> Function:
    """Like `jit`, for a function that neither allocates nor returns an array.

    It counts no references, which otherwise costs more than the work when named tuples of
    arrays are passed around.
    """
    return _compile(function, _nrt=False)


def inline(function: Function) -> Function:
    """Like `kernel`, for a small function of an inner loop: it is merged into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


@contextlib.contextmanager
def announcing(announce: Callable[[str], object] | None) -> Iterator[None]:
    """Call `announce` once if anything inside has to be compiled rather than loaded."""
    if announce is None or not COMPILED:
        yield
        return
    from numba.core import event

    messages = ["Compiling the planner. This happens once and can take a minute."]

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            if messages and announce:
                announce(messages.pop())

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def _compile(function: Function, **options: bool) -> Function:
    if not COMPILED:
        return function
    from done_cpta_ros.jit.cache import KernelCache

    njit = _numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    compiled = njit(function)
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)
