"""The topics that people watch. Each is worked out only while someone subscribes to it."""

from __future__ import annotations

import secrets

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.dispatch.reports.fleet_status import fleet_status
from done_cpta_ros.dispatch.reports.learned import learned
from done_cpta_ros.dispatch.snapshot import Snapshot
from done_cpta_ros.dispatch.traffic.report import traffic_state
from done_cpta_ros.msg import Domains, FleetState, Learned
from done_cpta_ros.nodes import convert, qos
from done_cpta_ros.nodes.allocator.alarms import Alarms
from done_cpta_ros.nodes.allocator.diagnostics import diagnostics
from done_cpta_ros.nodes.allocator.markers import markers
from done_cpta_ros.nodes.allocator.status_msgs import fleet_state_msg
from done_cpta_ros.planning.solve import dominants

PERIOD = 0.25  # wall seconds between calls of `publish`


class Overview:
    """`fleet_state` at each call, `markers` at every second, the others at every fourth."""

    def __init__(self, node: Node, dispatcher: Dispatcher) -> None:
        self._name = node.get_fully_qualified_name()
        self._dispatcher = dispatcher
        self._instance = secrets.token_hex(6)
        self._alarms = Alarms(node, self._instance)
        self._calls = 0
        self._drawn: Snapshot | None = None
        self._fleet_state = node.create_publisher(FleetState, "fleet_state", qos.LATEST)
        self._markers = node.create_publisher(MarkerArray, "markers", qos.LATEST)
        self._diagnostics = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._domains = node.create_publisher(Domains, "domains", qos.LATCHED)
        self._learned = node.create_publisher(Learned, "learned", qos.LATCHED)

    def publish(self, header: Header, planned: Snapshot | None) -> None:
        dispatcher, books = self._dispatcher, self._dispatcher.books
        alarms = self._alarms.check(convert.seconds(header.stamp))
        alarms += dispatcher.alarms()
        self._calls += 1
        fleet, floor, health, domains = (
            self._calls % every == 0 and publisher.get_subscription_count() > 0
            for publisher, every in (
                (self._fleet_state, 1),
                (self._markers, 2),
                (self._diagnostics, 4),
                (self._domains, 4),
            )
        )
        if self._calls % 4 == 0 and self._learned.get_subscription_count():
            self._learned.publish(Learned(header=header, **learned(books)))
        if domains:
            self._publish_domains(header, planned if books.open_picks else None)
        if not (fleet or floor or health):
            return
        status = fleet_status(books)
        if fleet:
            message = fleet_state_msg(status, header)
            message.site, message.instance, message.alarms = books.site.name, self._instance, alarms
            self._fleet_state.publish(message)
        if floor:
            traffic = traffic_state(books, dispatcher.traffic)
            self._markers.publish(markers(books, status, traffic, header))
        if health:
            self._diagnostics.publish(diagnostics(self._name, status, alarms, header))

    def _publish_domains(self, header: Header, planned: Snapshot | None) -> None:
        if planned is self._drawn:
            return
        self._drawn = planned
        message = Domains(header=header)
        if planned is not None:
            problem = planned.problem
            message.robots = [robot.id for robot in problem.robots]
            message.x = [float(pick.x) for pick in problem.picks]
            message.y = [float(pick.y) for pick in problem.picks]
            message.dominant = dominants(problem)
        self._domains.publish(message)
