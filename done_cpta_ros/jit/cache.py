"""Keeps compiled kernels on disk: those that came with the build, and the user's own.

Numba's cache goes by a source file's path and time, and wants to write where it reads. This one
goes by the source's text, so an install may be moved, copied or read-only.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

from done_cpta_ros.jit.loading import built

_IMPORT = re.compile(r"^from (done_cpta_ros[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_UNUSABLE = (OSError, EOFError, pickle.UnpicklingError)  # no right to it, a full disk, a power cut
_NO_PART_OF_KERNELS = ("done_cpta_ros.jit.loading",)

in_use: set[str] = set()  # the folders of the kernels that this process has defined


class KernelCache:
    """What a Numba function asks of its cache."""

    def __init__(self, function: Callable[..., Any]) -> None:
        name = f"{numba.__version__}-{_fingerprint(function.__module__)}"
        in_use.add(name)
        self.cache_path = str(_user_folder() / name)
        self._own = _cache_in(self.cache_path, function)
        self._shipped = [_cache_in(str(folder / name), function) for folder in built("kernels")]

    def load_overload(self, signature: Any, context: Any) -> Any:
        for cache in (*self._shipped, self._own):
            with contextlib.suppress(*_UNUSABLE):
                if (compiled := cache.load_overload(signature, context)) is not None:
                    return compiled
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(*_UNUSABLE):
            try:
                self._own.save_overload(signature, compiled)
            except (EOFError, pickle.UnpicklingError):
                self.flush()
                self._own.save_overload(signature, compiled)

    def flush(self) -> None:
        self._own.flush()


def _cache_in(folder: str, function: Callable[..., Any]) -> Any:
    class Locator(caching._CacheLocator):
        _py_file = function.__code__.co_filename

        @classmethod
        def from_function(cls, *_: object) -> Locator:
            return cls()

        def get_cache_path(self) -> str:
            return folder

        def get_source_stamp(self) -> int:
            return 0  # the folder's name stands for the source

        def get_disambiguator(self) -> str:
            return str(function.__code__.co_firstlineno)

    class Results(caching.CompileResultCacheImpl):
        _locator_classes = (Locator,)

    class Cache(caching.FunctionCache):
        _impl_class = Results

    return Cache(function)


def _user_folder() -> Path:
    base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("NUMBA_CACHE_DIR") or Path(base, "done_cpta_ros", "numba"))


@functools.cache
def _fingerprint(module: str) -> str:
    """A digest of a module and all that it imports from this package.

    Numba watches only a function's own file, and would keep running a callee's old code.
    """
    sources: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name in sources or name in _NO_PART_OF_KERNELS or not (source := _source(name)):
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
