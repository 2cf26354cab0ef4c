"""A seeded stream of plausible orders for a site."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from done_cpta_ros.errors import InputError, UnreachableError
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.site import Site

_PICK_COUNTS, _PICK_COUNT_WEIGHTS = (1, 2, 3, 4), (50, 27, 15, 8)
_POPULARITY_SKEW = 0.6  # the location of rank n is ordered in proportion to 1 / n ** this
_INVENTED_PLACES = 200
_LEAST_SPAN = 8.0  # metres


@dataclass(frozen=True)
class OrderMix:
    """The share of orders that use each optional field."""

    named_station: float = 0.0
    priority: float = 0.0
    due: float = 0.0
    due_in: float = 300.0


class OrderStream:
    """Orders of one to four picks, at the site's locations or, without any, at made-up places."""

    def __init__(
        self, site: Site, seed: int = 0, mix: OrderMix | None = None, prefix: str = "order"
    ) -> None:
        self._rng = random.Random(seed)
        self._mix = mix or OrderMix()
        self._prefix = prefix
        self._stations = list(site.stations)
        self._count = 0
        self._places = [(name, 0.0, 0.0) for name in site.locations] or self._invent_places(site)
        self._rng.shuffle(self._places)
        ranks = range(1, len(self._places) + 1)
        self._popularity = list(accumulate(rank**-_POPULARITY_SKEW for rank in ranks))
        self._heaviest = min((robot.capacity for robot in site.robots.values()), default=20.0) / 2

    def next_order(self) -> OrderRequest:
        rng, mix = self._rng, self._mix
        self._count += 1
        (size,) = rng.choices(_PICK_COUNTS, _PICK_COUNT_WEIGHTS)
        places = rng.choices(self._places, cum_weights=self._popularity, k=size)
        return OrderRequest(
            f"{self._prefix}-{self._count}",
            tuple(PickRequest(self._demand(), x, y, location) for location, x, y in places),
            rng.choice(self._stations) if rng.random() < mix.named_station else "",
            rng.randint(1, 2) if rng.random() < mix.priority else 0,
            mix.due_in if rng.random() < mix.due else 0.0,
        )

    def gap(self, per_second: float) -> float:
        """Seconds to the next order, when they come at random at this rate."""
        return self._rng.expovariate(per_second)

    def arrivals(self, per_second: float) -> Iterator[tuple[float, OrderRequest]]:
        """Orders without end, each with the second at which it comes."""
        time = 0.0
        while True:
            time += self.gap(per_second)
            yield time, self.next_order()

    def _demand(self) -> float:
        return float(f"{self._heaviest * self._rng.triangular(0.05, 1.0, 0.2):.3g}")

    def _invent_places(self, site: Site) -> list[tuple[str, float, float]]:
        poses = [spec.pose for spec in site.stations.values()]
        poses += [spec.start for spec in site.robots.values()]
        xs, ys = [pose.x for pose in poses], [pose.y for pose in poses]
        right, top = max(*xs, min(xs) + _LEAST_SPAN), max(*ys, min(ys) + _LEAST_SPAN)
        places = []
        for _ in range(_INVENTED_PLACES):
            point = (self._rng.uniform(min(xs), right), self._rng.uniform(min(ys), top))
            try:
                places.append(("", *site.travel.snap(point)))
            except UnreachableError:
                continue
        if not places:
            raise InputError("found no free floor for made-up orders; give the site locations")
        return places
