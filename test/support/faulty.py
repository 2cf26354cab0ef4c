"""Robots that are present but wrong, with the truth kept beside what they report."""

import math

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.sim.member import SIMULATED_FAILURE
from support.dispatch import Bench

NAN = Pose(math.nan, math.nan)


class Flaws:
    """What is wrong with one simulated robot. With nothing set, it is sound."""

    def __init__(self, member):
        self.defect = ""  # "dead" fails each stop at once, "gripper" each pick; "liar" does none
        self.reason = "motor fault"
        self.empty = set()  # orders whose shelves are empty
        self.odometry = lambda pose: ("map", pose)  # or None, for silence
        self.battery = lambda level: level
        self.misled_by = 0.0  # metres along y from where it is to where it believes it is
        self._member = member
        self._step = member.step
        member.step = self.step

    @property
    def true_point(self):
        return (self._member.pose.x, self._member.pose.y - self.misled_by)

    def mislead(self, metres):
        member = self._member
        member.pose = member.pose._replace(y=member.pose.y + metres - self.misled_by)
        self.misled_by, member._stop_id = metres, ""

    def step(self, start, end):
        keeper = self._member.keeper
        if self.defect not in ("dead", "liar"):
            self._step(start, end)
        elif (stop := keeper.current()) and self.defect == "dead":
            keeper.fail(stop, self.reason)
        elif stop:
            keeper.finish(stop)

    def refusal(self, stop):
        if stop.kind == "pick" and self.defect == "gripper":
            return self.reason
        return "shelf is empty" if stop.kind == "pick" and self.empty & set(stop.orders) else ""


class FaultyBench(Bench):
    """`unloaded` has (order, robot, metres from the station) for each real delivery."""

    def __init__(self, *arguments, switched_off=(), **settings):
        self._off = switched_off
        self.flaws = {}
        self.unloaded = []
        self.unlucky = set()  # orders whose picks have failed by `failure_rate`
        super().__init__(*arguments, **settings)

    def watch(self, member):
        super().watch(member)
        flaws = self.flaws[member.name] = self.flaws.get(member.name) or Flaws(member)
        keeper, finish, fail = member.keeper, member.keeper.finish, member.keeper.fail

        def checked(stop):
            if reason := flaws.refusal(stop):
                return keeper.fail(stop, reason)
            if stop.kind == "deliver":
                metres = math.dist(flaws.true_point, stop.pose.point)
                carried = [order for order in stop.orders if order in keeper.cargo]
                self.unloaded += [(order, member.name, metres) for order in carried]
            return finish(stop)

        def failed(stop, reason):
            if reason == SIMULATED_FAILURE:
                self.unlucky.update(stop.orders)
            fail(stop, reason)

        keeper.finish, keeper.fail = checked, failed

    def _report(self, robot):
        if robot.name in self._off:
            return
        dispatcher, name, flaws = self.dispatcher, robot.name, self.flaws[robot.name]
        if reading := flaws.odometry(robot.pose):
            dispatcher.odometry(name, *reading, self.fleet.now)
        dispatcher.capacity(name, robot.capacity())
        if robot.battery is not None and (level := flaws.battery(robot.battery)) is not None:
            dispatcher.battery(name, level)
        for result in robot.results():
            dispatcher.stop_result(name, result)

    def outcomes(self, *orders):
        return {self.status(order.id).state for order in orders}
