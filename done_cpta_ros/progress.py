"""Long computations say how far they have got, to whoever is listening in their thread."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

_listener: ContextVar[Callable[[str, float], None] | None] = ContextVar("progress", default=None)


def report(stage: str, share: float) -> None:
    """Note that this share of a stage is done."""
    if (listener := _listener.get()) is not None:
        listener(stage, share)


@contextlib.contextmanager
def showing(announce: Callable[[str], object], interval: float = 2.0) -> Iterator[None]:
    """Pass on what is reported inside, once in `interval` seconds; a quick job says nothing."""
    due = math.inf

    def listen(stage: str, share: float) -> None:
        nonlocal due
        now = time.monotonic()
        if now >= due:
            announce(f"{stage}: {share:.0%}")
        if now >= due or due == math.inf:
            due = now + interval

    token = _listener.set(listen)
    try:
        yield
    finally:
        _listener.reset(token)
