"""How long it is to a goal from each link of an empty floor, turns included."""

from __future__ import annotations

import functools
import math

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.lanes.fields import Fields, spread
from done_cpta_ros.floor.lanes.geometry import bend
from done_cpta_ros.floor.lanes.network import AGAINST, Link
from done_cpta_ros.floor.lanes.roads import Roads
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.traffic.tracks import Body

_CACHE_BYTES = 48 * 2**20


class Guide:
    """In seconds, for robots that move about as `body` does."""

    def __init__(self, roads: Roads, body: Body) -> None:
        self.roads = roads
        self.body = body
        size = len(roads.network.links)
        costs = {link: self.cost(link) for link in roads.links}
        steps = [
            (link.index, then.index, costs[then] + body.cornering(bend(link.heading, then.heading)))
            for link in roads.links
            for then in roads.onward[link.end]
        ]
        self._fields = Fields(size, steps)
        self.field = functools.lru_cache(_CACHE_BYTES // (4 * size + 4096))(self._field)

    def cost(self, link: Link) -> float:
        return link.metres / self.body.speed_on(link) * (AGAINST if link.against else 1.0)

    def _field(self, point: Point, yaw: float | None) -> NDArray[np.float32]:
        """From the end of each link to standing at `point`, and facing `yaw` if that is given."""
        roads, body = self.roads, self.body

        def facing(link: Link) -> float:
            ends = link.end == point and yaw is not None
            return body.turning(bend(link.heading, yaw or 0.0)) if ends else 0.0

        own = roads.join(point).links
        left = spread(own, point, lambda link: self.cost(link) + facing(link), backward=True)
        last = {link.index: facing(link) for link in roads.inward.get(point, ())}
        for entry in own:
            rest = self.cost(entry) + facing(entry) + left.get(entry.end, math.inf)
            for link in roads.inward.get(entry.start, ()):
                total = rest + body.cornering(bend(link.heading, entry.heading))
                if total < last.get(link.index, math.inf):
                    last[link.index] = total
        return self._fields.to(last)
