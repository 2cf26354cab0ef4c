"""Plans off the executor's thread, so that odometry and orders keep flowing meanwhile."""

from __future__ import annotations

import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

from done_cpta_ros.dispatch.replanning import Replanner, make_plan
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.dispatch.snapshot import Snapshot
from done_cpta_ros.planning.plan import Plan

# Of a plan's time beyond `refine_seconds`, so that a large fleet's plans cannot take a whole core.
# On lanes, robots wait for the time that plans take from traffic control.
_REST, _REST_ON_LANES = 0.05, 3.0
# Seconds that this thread may keep the GIL from the executor, which gives it up for each message.
_TURN = 0.0005


class PlanningThread:
    """It is polled, since the events executor has no guard conditions to wake it with."""

    def __init__(self, replanner: Replanner, settings: Settings, on_lanes: bool) -> None:
        self._rest = _REST_ON_LANES if on_lanes else _REST
        self.latest: Snapshot | None = None
        self._replanner = replanner
        self.settings = settings
        sys.setswitchinterval(_TURN)
        self._pool = ThreadPoolExecutor(1, "planner")
        self._running: Future[Plan] | None = None
        self._plans = 0
        self._failed = False
        self._started_at = 0.0
        self._rest_until = 0.0

    def start_if_due(self) -> None:
        if self._running is not None or time.monotonic() < self._rest_until:
            return
        started_at = time.monotonic()
        if (state := self._replanner.due()) is not None:
            self.latest, self._started_at = state, started_at
            self._plans += 1
            # Should refinement ever fail on some state, the paper's plan keeps the fleet moving.
            settings = replace(self.settings, refine_seconds=0) if self._failed else self.settings
            self._running = self._pool.submit(make_plan, state, settings, self._plans)

    def collect(self) -> None:
        running = self._running
        if running is None or self.latest is None or not running.done():
            return
        self._running = None
        error = running.exception()
        self._failed = error is not None
        if error is not None:
            self._replanner.abandon(error)
        else:
            self._replanner.adopt(self.latest, running.result())
        now = time.monotonic()
        overrun = now - self._started_at - self.settings.refine_seconds
        self._rest_until = now + min(self._rest * overrun, 1.0)

    def close(self) -> None:
        self._pool.shutdown(wait=False)
