"""The docks of the simulated stations, served first come, first served."""

from __future__ import annotations

import heapq
import math

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop
from done_cpta_ros.model.site import Site


class Docks:
    """`waited` sums the seconds that robots have queued."""

    def __init__(self, site: Site) -> None:
        self.waited = 0.0
        self.use(site)

    def use(self, site: Site) -> None:
        self._stations = site.stations
        self._free_at: dict[tuple[str, Pose | None], list[float]] = {}

    def unload(self, stop: RouteStop, arrival: float) -> float:
        """Return when a robot that arrives then has unloaded. A berth has a queue of its own."""
        if (station := self._stations.get(stop.target)) is None:
            return arrival
        if not station.docks:
            return arrival + station.unload_time
        berth = stop.pose if stop.pose in station.berths else None
        docks = 1 if berth else station.docks
        free_at = self._free_at.setdefault((stop.target, berth), [-math.inf] * docks)
        start = max(arrival, free_at[0])
        heapq.heapreplace(free_at, start + station.unload_time)
        self.waited += start - arrival
        return start + station.unload_time
