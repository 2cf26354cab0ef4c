"""The problem of serving a list of orders on a site, with every robot empty at its start."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.orders import OrderRequest, check_order
from done_cpta_ros.model.site import RobotSpec, Site
from done_cpta_ros.planning.problem import Charger, Pick, Problem, Robot, Station


def site_problem(site: Site, orders: Sequence[OrderRequest]) -> Problem:
    """A pick id that several orders use becomes `<order>/<pick>`."""
    uses = Counter(order.pick_id(index) for order in orders for index in range(len(order.picks)))
    picks = []
    for order in orders:
        try:
            poses = check_order(order, site)
        except InputError as error:
            raise type(error)(f"order {order.id!r}: {error}") from None
        for index, (request, pose) in enumerate(zip(order.picks, poses, strict=True)):
            name = order.pick_id(index)
            picks.append(
                Pick(
                    name if uses[name] == 1 else f"{order.id}/{name}",
                    *pose.point,
                    request.demand,
                    order=order.id,
                    station=order.station,
                    priority=order.priority,
                    due=order.due_in or math.inf,
                    needs=site.needs.get(request.location, frozenset()),
                )
            )
    return Problem(
        picks,
        [_robot(name, spec) for name, spec in site.robots.items()],
        [
            Station(name, *spec.pose.point, spec.unload_time, spec.docks)
            for name, spec in site.stations.items()
        ],
        site.travel,
        site.pick_time,
        site.one_order_one_station,
        [Charger(name, *pose.point) for name, pose in site.chargers.items()],
    )


def _robot(name: str, spec: RobotSpec) -> Robot:
    return Robot(
        name,
        spec.capacity,
        spec.speed,
        *spec.start.point,
        battery=spec.battery,
        acceleration=spec.acceleration,
        turn_rate=spec.turn_rate,
        radius=spec.radius,
        slots=spec.slots,
        tags=spec.tags,
    )
