"""Time lost to traffic: how much longer a robot's legs take than they would on an empty floor."""

from __future__ import annotations

import dataclasses

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.driving.pilot import Pilot
from done_cpta_ros.robot.driving.steering import Limits
from done_cpta_ros.sim.diff_drive import STEP, Base


class Delay:
    """Drives each leg a second time, with a twin of the robot that has the site to itself."""

    def __init__(self, site: Site, name: str) -> None:
        self._spec = spec = site.robots[name]
        alone = dataclasses.replace(site.without_lanes(), robots={name: spec})
        self._twin = Pilot(alone, name, Limits.of(spec))
        self._clock = 0.0  # the twin's
        self._stop: RouteStop | None = None
        self._due = 0.0  # when the robot would be at that stop, with no traffic
        self._lost = 0.0

    def note(self, stop: RouteStop | None, pose: Pose, now: float) -> None:
        """Say which stop the robot is driving to, if any."""
        if (stop and (stop.id, stop.pose)) != (self._stop and (self._stop.id, self._stop.pose)):
            self._lost = self._lost_by(pose, now)
            self._stop = stop
            if stop:
                self._due = now + self._alone(pose, stop)

    def seconds(self, pose: Pose, now: float) -> float:
        """All that has been lost, the leg under way included."""
        return max(self._lost_by(pose, now), 0.0)

    def _lost_by(self, pose: Pose, now: float) -> float:
        if self._stop is None:
            return self._lost
        return self._lost + now + self._alone(pose, self._stop) - self._due

    def _alone(self, pose: Pose, stop: RouteStop) -> float:
        twin, base, started = self._twin, Base(self._spec, pose), self._clock
        twin.go(stop, started)
        while True:
            twin.locate(pose, self._clock)
            base.command(*twin.command(self._clock))
            if twin.outcome(self._clock):
                return self._clock - started
            pose = base.pose
            base.step(STEP)
            self._clock += STEP
