"""What a robot has on board at each point of its route."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.records import KILOGRAM_SLACK, StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.model.routes import DELIVER

LOOSE = ""  # stands for the order of a load that belongs to none


class Hold:
    """Starts as the robot is now; `visit` takes it through one stop."""

    def __init__(self, robot: RobotRecord) -> None:
        self.orders: dict[str, float] = {LOOSE: robot.scale.loose} if robot.scale.loose else {}
        for goods in robot.cargo:
            self.orders[goods.order] = self.orders.get(goods.order, 0.0) + goods.demand
        self.capacity = robot.capacity - robot.scale.fixed
        self._slots = robot.spec.slots or math.inf
        self.load = sum(self.orders.values(), 0.0)

    @classmethod
    def after_released(cls, robot: RobotRecord) -> Hold:
        hold = cls(robot)
        for stop in robot.stops:
            hold.visit(stop)
        return hold

    def fits(self, order: str, demand: float) -> bool:
        has_slot = order in self.orders or len(self.orders) < self._slots
        return has_slot and self.load + demand <= self.capacity + KILOGRAM_SLACK

    def visit(self, stop: StopRecord) -> float:
        """Return the change of load."""
        if (goods := stop.goods) is not None:
            self.orders[goods.order] = self.orders.get(goods.order, 0.0) + goods.demand
            self.load += goods.demand
            return goods.demand
        if stop.kind != DELIVER:
            return 0.0
        unloaded = sum(self.orders.pop(order, 0.0) for order in (LOOSE, *stop.orders))
        self.load = sum(self.orders.values(), 0.0)
        return -unloaded
