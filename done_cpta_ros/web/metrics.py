"""`GET /metrics`: the fleet state for Prometheus."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from aiohttp import web
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

from done_cpta_ros.web.allocator import Json
from done_cpta_ros.web.mirror import Mirror

ROBOT_STATES = (
    "no_pose",
    "offline",
    "paused",
    "stalled",
    "charging",
    "low_battery",
    "working",
    "idle",
)
_CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
# Each row is a metric's name, the field that it reads, and its help text.
_COUNTERS = [
    ("orders_accepted", "accepted", "Orders accepted."),
    ("orders_delivered", "delivered", "Orders delivered."),
    ("orders_cancelled", "cancelled", "Orders cancelled."),
    ("orders_failed", "failed", "Orders that failed."),
    ("orders_rejected", "rejected", "Orders rejected."),
    ("plans", "plans", "Plans made."),
]
_GAUGES = [
    ("open_orders", "open_orders", "Orders that are not final."),
    ("open_picks", "open_picks", "Picks still to be made."),
    ("orders_per_hour", "orders_per_hour", "Rate of delivery over the last hour."),
    ("wait_mean_seconds", "mean_wait", "Mean time from acceptance to delivery, last hour."),
    ("wait_p95_seconds", "p95_wait", "95th percentile of that time."),
    ("planning_seconds", "planning_seconds", "Time that the latest plan took."),
]
_MEMBER_GAUGES = {
    "robot": [
        ("load_kilograms", "load", "Goods on board."),
        ("max_load_kilograms", "max_load", "What the robot can carry."),
        ("battery_ratio", "battery", "Charge from 0 to 1, where it is known."),
    ],
    "station": [
        ("open", "open", "1 while the station takes deliveries."),
        ("inbound_robots", "inbound", "Robots with a released delivery here."),
    ],
}


class Metrics:
    """While the allocator is gone only `allocator_up` is given, so that no graph shows old data."""

    def __init__(self, mirror: Mirror) -> None:
        self._mirror = mirror
        self._registry = CollectorRegistry()
        self._registry.register(self)

    async def serve(self, _: web.Request) -> web.Response:
        body = generate_latest(self._registry)
        return web.Response(body=body, headers={"Content-Type": _CONTENT_TYPE})

    def collect(self) -> Iterator[Metric]:
        fleet = self._mirror.fleet
        yield _gauge("allocator_up", "1 while the allocator is heard.", fleet is not None)
        if fleet is None:
            return
        for name, field, text in _COUNTERS:
            yield CounterMetricFamily(f"done_cpta_{name}", text, fleet[field])
        for name, field, text in _GAUGES:
            yield _gauge(name, text, fleet[field])
        yield _gauge("alarms", "Things that need an operator now.", len(fleet["alarms"]))
        yield _robots_by_state(fleet)
        for kind, gauges in _MEMBER_GAUGES.items():
            for name, field, text in gauges:
                values = {member["name"]: member[field] for member in fleet[f"{kind}s"]}
                yield _labelled(f"{kind}_{name}", text, kind, values)


def _robots_by_state(fleet: Json) -> Metric:
    counts = dict.fromkeys(ROBOT_STATES, 0) | Counter(robot["state"] for robot in fleet["robots"])
    return _labelled("robots", "Robots in each state.", "state", counts)


def _gauge(name: str, text: str, value: float | None) -> Metric:
    return GaugeMetricFamily(f"done_cpta_{name}", text, value)


def _labelled(name: str, text: str, label: str, values: Json) -> Metric:
    family = GaugeMetricFamily(f"done_cpta_{name}", text, labels=[label])
    for key, value in values.items():
        if value is not None:
            family.add_metric([key], value)
    return family
