"""Writes files, and turns a place that cannot be written into a one-line error."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path

from done_cpta_ros.errors import InputError


@contextlib.contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Make the file's folder, and raise InputError if the block cannot write the file."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield path
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text."""
    with writing(path):
        path.write_text(text, encoding="utf-8")
