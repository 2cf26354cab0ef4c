"""The docks of the simulated stations, served first come, first served."""

from __future__ import annotations

import heapq
import math

from done_cpta_ros.model.site import Site


class Docks:
    """`waited` sums the seconds that robots have queued."""

    def __init__(self, site: Site) -> None:
        self.waited = 0.0
        self._stations = site.stations
        self._free_at = {name: [-math.inf] * spec.docks for name, spec in site.stations.items()}

    def unload(self, station: str, arrival: float) -> float:
        """Return when a robot that arrives then has unloaded."""
        if station not in self._stations:
            return arrival
        unload_time, free_at = self._stations[station].unload_time, self._free_at[station]
        if not free_at:
            return arrival + unload_time
        start = max(arrival, free_at[0])
        heapq.heapreplace(free_at, start + unload_time)
        self.waited += start - arrival
        return start + unload_time
