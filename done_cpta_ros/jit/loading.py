"""Finds a Numba that works: the package's own, which a colcon build brings, or the system's."""

from __future__ import annotations

import contextlib
import importlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_BUILT = "_built"  # where resource/prepare_install.py puts `libraries` and `kernels`
_OLDEST = (0, 56)
_PACKAGES = ("numba", "llvmlite")


def built(part: str) -> list[Path]:
    """Where a build has put that part. A checkout finds those of the install behind it."""
    folders = (Path(folder, _BUILT, part) for folder in sys.modules["done_cpta_ros"].__path__)
    return [folder for folder in folders if folder.is_dir()]


def load_numba() -> tuple[Any, str]:
    """Numba or None, and a sentence for the operator if planning will be slow."""
    slow = "planning runs uncompiled, tens of times slower"
    causes = []
    for folder in (*built("libraries"), None):
        try:
            numba = _import_numba(folder)
        except Exception as error:  # one made for another NumPy or LLVM raises nearly anything
            causes.append(" ".join(str(error).split())[:200].rstrip("."))
            continue
        if numba.config.DISABLE_JIT:
            return numba, f"{slow}, since NUMBA_DISABLE_JIT is set; unset it and restart"
        return numba, ""
    return None, (
        f"{slow}, since Numba cannot be used ({causes[0]}); run `colcon build` again with "
        "network access and DONE_CPTA_FETCH_NUMBA on, or in a venv `pip install numba`; restart"
    )


def _import_numba(folder: Path | None) -> Any:
    """A failure leaves no half of it behind, to be mixed with the next one."""
    before = set(sys.modules)
    try:
        with _first_on_path(folder), _hidden("coverage"):
            numba = importlib.import_module("numba")
        if tuple(map(int, re.findall(r"\d+", numba.__version__)[:2])) < _OLDEST:
            raise ImportError(f"{numba.__version__} is older than {_OLDEST[0]}.{_OLDEST[1]}")
    except Exception:
        for name in set(sys.modules) - before:
            if name.partition(".")[0] in _PACKAGES:
                del sys.modules[name]
        raise
    return numba


@contextlib.contextmanager
def _first_on_path(folder: Path | None) -> Iterator[None]:
    if folder is None:
        yield
        return
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))


@contextlib.contextmanager
def _hidden(name: str) -> Iterator[None]:
    """Numba uses any `coverage` that it finds, and fails on the old ones that colcon brings."""
    modules: dict[str, Any] = sys.modules
    before = {name: modules[name]} if name in modules else {}
    modules[name] = None
    try:
        yield
    finally:
        del modules[name]
        modules.update(before)
