"""Compiles kernels with Numba, or leaves them as plain Python where Numba is missing."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import re
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

try:
    import numba
    from numba.core import event

    COMPILED = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]
except ImportError as error:
    COMPILED = False
    warnings.warn(
        f"Numba cannot be used ({error}), so planning runs uncompiled and far slower. "
        "Get it with `pip install numba` or `sudo apt install python3-numba`.",
        RuntimeWarning,
        stacklevel=1,
    )

_IMPORT = re.compile(r"^from (done_cpta_ros[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_CONFIG_LOCK = threading.Lock()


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
    njit: Any = numba.njit
    compiled = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    config: Any = numba.config
    with _CONFIG_LOCK:
        chosen = config.CACHE_DIR
        config.CACHE_DIR = os.path.join(chosen or _user_cache(), _fingerprint(function.__module__))
        try:
            with contextlib.suppress(RuntimeError):  # nowhere to write: compile at each start
                compiled.enable_caching()
        finally:
            config.CACHE_DIR = chosen
    return cast(Function, compiled)


def _user_cache() -> str:
    base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(base, "done_cpta_ros", "numba")


@functools.cache
def _fingerprint(module: str) -> str:
    """A digest of a module and all that it imports from this package.

    Numba watches only a function's own file, and would keep running a callee's old code.
    """
    sources: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name in sources or not (source := _source(name)):
            continue
        sources[name] = source
        for parent, names in _IMPORT.findall(source):
            children = (f"{parent}.{child}" for child in re.findall(r"\w+", names))
            pending += [parent, *filter(sys.modules.__contains__, children)]
    return hashlib.sha256(repr(sorted(sources.items())).encode()).hexdigest()[:16]


@functools.cache
def _source(module: str) -> str:
    file = getattr(sys.modules.get(module), "__file__", None)
    return Path(file).read_text(encoding="utf-8") if file and os.path.isfile(file) else ""
