"""What differs between kinds of robot: how one gets to a stop."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from done_cpta_ros.model.routes import RouteStop


class Outcome(NamedTuple):
    """How a piece of work ended."""

    done: bool
    reason: str = ""


DONE = Outcome(True)


class Driver(Protocol):
    """Takes the robot to stops. No call may block."""

    def go(self, stop: RouteStop, now: float) -> None:
        """Set out for `stop`, in place of any other."""

    def outcome(self, now: float) -> Outcome | None:
        """None while on the way. A robot that has arrived stands still until the next call."""

    def hold(self) -> None:
        """Stand still, as on arrival: goods are being moved."""

    def rest(self) -> None:
        """Give up the stop, if any: there is nothing to do."""

    def unready(self, now: float) -> str:
        """Why the robot cannot drive now; empty if it can."""
