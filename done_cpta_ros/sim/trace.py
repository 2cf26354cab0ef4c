"""Writes the true pose of every robot, as the shift runs."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from done_cpta_ros.formats.output import writing
from done_cpta_ros.sim.fleet import AnyFleet

_A_SECOND = 10  # poses of each robot


class Trace:
    """Call `record` at the start and after each step. A robot's name is never a formula."""

    def __init__(self, file: TextIO) -> None:
        self._writer = csv.writer(file)
        self._writer.writerow(("time", "robot", "x", "y", "yaw"))
        self._count = 0

    def record(self, fleet: AnyFleet) -> None:
        while (time := self._count / _A_SECOND) <= fleet.now + 1e-6:
            self._count += 1
            self._writer.writerows(
                (time, name, *(f"{value:.4f}" for value in robot.pose_at(time)))
                for name, robot in fleet.robots.items()
            )


@contextmanager
def tracing(path: Path | None) -> Iterator[Trace | None]:
    """A trace into `path`, or none without one."""
    if path is None:
        yield None
        return
    with writing(path), path.open("w", encoding="utf-8", newline="") as file:
        yield Trace(file)
