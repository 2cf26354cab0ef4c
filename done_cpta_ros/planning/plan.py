"""The result of planning. Times count from the start of the plan."""

from __future__ import annotations

from dataclasses import dataclass

from done_cpta_ros.model.routes import DELIVER, PICK

ALGORITHMS = ("done-cpta", "a-ncar")
OBJECTIVES = ("travel", "makespan")


@dataclass(frozen=True, slots=True)
class Stop:
    """A visit to the pick, station or charger whose id is `target`."""

    kind: str
    target: str
    arrival: float
    departure: float
    wait: float = 0.0  # the part of the stay that is spent queueing for a dock or a charger


@dataclass(frozen=True, slots=True)
class Route:
    """The stops of one robot, in order."""

    robot: str
    stops: tuple[Stop, ...]
    travel_time: float


@dataclass(frozen=True, slots=True)
class Unassigned:
    """A pick that is in no route, and why."""

    pick: str
    reason: str


@dataclass(frozen=True)
class Plan:
    """Routes for the robots that have something to do."""

    algorithm: str
    routes: tuple[Route, ...]
    unassigned: tuple[Unassigned, ...] = ()
    seconds: float = 0.0  # planning time, without start-up or compilation

    @property
    def cost(self) -> float:
        """The sum of the robots' travel times."""
        return sum((route.travel_time for route in self.routes), 0.0)

    @property
    def makespan(self) -> float:
        """When the last robot leaves its last stop."""
        return max((route.stops[-1].departure for route in self.routes), default=0.0)

    @property
    def robots_used(self) -> int:
        """Robots that take at least one pick."""
        return sum(any(stop.kind == PICK for stop in route.stops) for route in self.routes)

    @property
    def station_visits(self) -> int:
        """Deliveries over all routes."""
        return sum(stop.kind == DELIVER for route in self.routes for stop in route.stops)
