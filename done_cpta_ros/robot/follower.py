"""The route follower: drives to each released stop, has the goods moved, and reports."""

from __future__ import annotations

from collections.abc import Callable

from done_cpta_ros.model.routes import CapacityReport, RouteStop, RouteUpdate, StopReport
from done_cpta_ros.model.site import RobotSpec
from done_cpta_ros.robot.contract import RouteKeeper
from done_cpta_ros.robot.driver import Driver, Outcome
from done_cpta_ros.robot.handling import Handling
from done_cpta_ros.robot.memory import Memory, Remembered


class Follower:
    """Call `step` several times a second. Without a `memory`, a restart forgets everything."""

    def __init__(
        self,
        spec: RobotSpec,
        driver: Driver,
        handling: Handling,
        warn: Callable[[str], object],
        memory: Memory | None = None,
    ) -> None:
        self._spec = spec
        self._driver = driver
        self._handling = handling
        self._warn = warn
        self._memory = memory
        self._saved = memory.load() if memory else Remembered({}, {}, None)
        self._keeper = RouteKeeper(spec.capacity, self._saved.results, self._saved.cargo)
        self._bound_for: RouteStop | None = None
        self._begun: RouteStop | None = None
        self._interrupted = self._saved.begun
        if self._interrupted:
            self._keeper.begin(self._interrupted)
        self._unready = ""

    def accept(self, route: RouteUpdate) -> None:
        self._keeper.accept(route)

    def results(self) -> list[StopReport]:
        """What to report, again and again. Ask after `step`, which puts them on disk."""
        return self._keeper.unacknowledged()

    @property
    def unready(self) -> str:
        """Why the driver cannot drive, as of the latest step."""
        return self._unready

    def capacity(self) -> CapacityReport:
        """A robot that cannot drive asks for no more stops."""
        spec = self._spec
        return CapacityReport(spec.capacity, self._keeper.load, spec.speed, bool(self._unready))

    def step(self, now: float) -> None:
        if (unready := self._driver.unready(now)) != self._unready:
            self._unready = unready
            if unready:
                self._warn(f"taking no new stops: {unready}")
        if self._interrupted:
            self._driver.hold()
            self._begin(self._interrupted, now)
            self._interrupted = None
        if not self._begun:
            self._drive(now)
        if self._begun and (outcome := self._handling.outcome(now)):
            self._end(self._begun, outcome)
            self._drive(now)
        self._save()

    def _drive(self, now: float) -> None:
        stop = self._keeper.current()
        if stop is None:
            self._driver.rest()
        elif self._bound_for is None or (stop.id, stop.pose) != _identity(self._bound_for):
            self._driver.go(stop, now)
        self._bound_for = stop
        if stop and (outcome := self._driver.outcome(now)):
            if outcome.done:
                self._begin(stop, now)
            else:
                self._end(stop, outcome)

    def _begin(self, stop: RouteStop, now: float) -> None:
        self._begun = stop
        self._keeper.begin(stop)
        self._handling.begin(stop, now)

    def _end(self, stop: RouteStop, outcome: Outcome) -> None:
        self._begun = self._bound_for = None
        if outcome.done:
            self._keeper.finish(stop)
        else:
            self._keeper.fail(stop, outcome.reason)
            self._warn(f"failed to {stop.kind} at {stop.target}: {outcome.reason}")

    def _save(self) -> None:
        keeper = self._keeper
        if self._memory is None or (keeper.results, keeper.cargo, self._begun) == self._saved:
            return
        self._saved = Remembered(dict(keeper.results), dict(keeper.cargo), self._begun)
        try:
            self._memory.save(self._saved)
        except OSError as error:
            # The result still goes out: once the allocator has it, no restart can redo the stop.
            self._warn(f"{self._memory.path}: cannot be written: {error.strerror}")


def _identity(stop: RouteStop) -> tuple[object, ...]:
    return stop.id, stop.pose
