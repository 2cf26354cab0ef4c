"""Loading and unloading: for the site's handling time, or until someone confirms it."""

from __future__ import annotations

import math
from collections.abc import Collection

from done_cpta_ros.model.routes import DELIVER, NOT_CONFIRMED, PICK, RouteStop, StopReport
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.driver import DONE, Outcome


class Handling:
    """Stops of the `confirmed` kinds wait for `confirm`, for `timeout` seconds if that is not 0."""

    def __init__(self, site: Site, confirmed: Collection[str] = (), timeout: float = 0.0) -> None:
        self.awaited: RouteStop | None = None
        self.site = site
        self._confirmed = confirmed
        self.timeout = timeout
        self._ends_at = math.inf
        self._ending = DONE

    def begin(self, stop: RouteStop, now: float) -> None:
        if stop.kind in self._confirmed:
            self.awaited = stop
            self._ends_at = now + (self.timeout or math.inf)
            self._ending = Outcome(False, f"{NOT_CONFIRMED} within {self.timeout:g} s")
        else:
            self._ends_at, self._ending = now + self._seconds(stop), DONE

    def confirm(self, report: StopReport) -> bool:
        """Take an answer for the awaited stop; one with no id means that stop. False if none is."""
        if self.awaited is None or report.stop_id not in ("", self.awaited.id):
            return False
        self.awaited = None
        self._ends_at, self._ending = -math.inf, Outcome(report.done, report.reason)
        return True

    def outcome(self, now: float) -> Outcome | None:
        if now < self._ends_at:
            return None
        self.awaited = None
        return self._ending

    def _seconds(self, stop: RouteStop) -> float:
        if stop.kind == DELIVER and stop.target in self.site.stations:
            return self.site.stations[stop.target].unload_time
        return self.site.pick_time if stop.kind == PICK else 0.0
