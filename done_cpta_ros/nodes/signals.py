"""Ends a node's process promptly on SIGINT and SIGTERM, whatever it is computing.

A thread of its own hears the signal. A Python handler would wait for the main thread to come out
of compiled code, and could take no lock: a second signal runs it again inside itself.
"""

from __future__ import annotations

import contextlib
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import NoReturn

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# Seconds. Their sum stays under the 5 after which `ros2 launch` escalates.
_TO_START, _TO_END, _TO_HALT = 0.5, 2.5, 1.0
_TO_DIE = 4  # in place of the last two, by the kernel's hand


class _Watch:
    def __init__(self) -> None:
        self.stop = threading.Event()
        self.running = threading.Event()
        self.patient = False
        self.halt: Callable[[], object] | None = None
        reading, self._writing = os.pipe()
        os.set_blocking(self._writing, False)
        self._wakeup = signal.set_wakeup_fd(self._writing, warn_on_full_buffer=False)
        self._handlers = {number: signal.signal(number, lambda *_: None) for number in _SIGNALS}
        threading.Thread(target=self._watch, args=(reading,), name="signals", daemon=True).start()

    def close(self) -> None:
        """After a signal the process is ending, and `ros2 launch` is about to send a second."""
        for number, handler in self._handlers.items():
            signal.signal(number, signal.SIG_IGN if self.stop.is_set() else handler)
        signal.set_wakeup_fd(self._wakeup)
        os.close(self._writing)

    def _watch(self, reading: int) -> None:
        while (heard := os.read(reading, 1)) and heard[0] not in _SIGNALS:
            pass
        if not heard:
            os.close(reading)
            return
        self.stop.set()
        if not self.running.wait(_TO_START):
            _exit(128 + heard[0])
        if self.patient:
            return
        # A deadlock in DDS may hold the GIL, or come after Python has stopped this thread.
        signal.alarm(_TO_DIE)
        time.sleep(_TO_END)
        if self.halt:
            halting = threading.Thread(target=self.halt, daemon=True)
            halting.start()
            halting.join(_TO_HALT)
        _exit(0, f"still busy {_TO_END:g} s after {signal.Signals(heard[0]).name}; ending now\n")


_watch: _Watch | None = None


@contextlib.contextmanager
def watching() -> Iterator[None]:
    """Until `stop_on_signals`, a signal ends the process at once, with 128 plus its number."""
    global _watch
    if _watch is not None:
        yield
        return
    _watch = watch = _Watch()
    try:
        yield
    finally:
        _watch = None
        watch.close()


def stop_on_signals(
    halt: Callable[[], object] | None = None, patient: bool = False
) -> threading.Event:
    """From now on a signal sets the event, and the process has a few seconds to end by itself.

    If it does not, and is not `patient`, `halt` is called on another thread and the process is
    cut off. Journals and state files are made to survive that.
    """
    global _watch
    _watch = _watch or _Watch()
    _watch.halt, _watch.patient = halt, patient
    _watch.running.set()
    return _watch.stop


def leave_threads_behind() -> None:
    """Python would wait at its exit for a thread that is still computing."""
    if any(not one.daemon and one is not threading.main_thread() for one in threading.enumerate()):
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        _exit(0)


def _exit(status: int, message: str = "") -> NoReturn:
    with contextlib.suppress(OSError):
        os.write(2, message.encode())
    os._exit(status)
