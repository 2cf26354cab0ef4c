"""Where the readers' warnings go, and how a check hears of every error and not only the first."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

from done_cpta_ros.errors import InputError

Source = TypeVar("Source")
Value = TypeVar("Value")


@dataclass
class Problems:
    """What was wrong with the files read inside `collecting`."""

    keep_going: bool
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


class AlreadyReportedError(InputError):
    """Gives up on a value whose faults have been collected."""


_collector: ContextVar[Problems | None] = ContextVar("collector", default=None)


@contextlib.contextmanager
def collecting(keep_going: bool = False) -> Iterator[Problems]:
    """Gather this thread's warnings, and with `keep_going` its errors too.

    What a reader returns after an error lacks the faulty parts, and is only fit to be checked.
    """
    problems = Problems(keep_going)
    token = _collector.set(problems)
    try:
        with tolerated():
            yield problems
    finally:
        _collector.reset(token)


def warn(text: str) -> None:
    """Tell the user. Unless the program has set up `logging`, it goes to standard error."""
    if (problems := _collector.get()) is None:
        logging.getLogger("done_cpta_ros").warning("warning: %s", text)
    else:
        problems.warnings.append(text)


def report(error: InputError) -> None:
    """Raise the error, unless all errors are being collected."""
    problems = _collector.get()
    if problems is None or not problems.keep_going:
        raise error
    if not isinstance(error, AlreadyReportedError):
        problems.errors.append(str(error))


@contextlib.contextmanager
def tolerated() -> Iterator[None]:
    """A block that the rest of the reading can do without."""
    try:
        yield
    except InputError as error:
        report(error)


def each(entries: Mapping[str, Source], read: Callable[[Source], Value]) -> dict[str, Value]:
    """Read every entry. While errors are collected, the faulty ones are left out."""
    values = {}
    for name, entry in entries.items():
        try:
            values[name] = read(entry)
        except InputError as error:
            report(error)
    return values
