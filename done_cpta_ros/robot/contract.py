"""The route contract as a robot keeps it: which stop is next, and what to report."""

from __future__ import annotations

from collections.abc import Mapping

from done_cpta_ros.model.routes import DELIVER, NO_ROOM, PICK, RouteStop, RouteUpdate, StopReport

CALLED_OFF = "called off"
_REMEMBERED = 256  # results kept, so that a repeated or late route never has a stop done twice


class RouteKeeper:
    """Follows one robot's routes. `results` and `cargo` are all that a restart must keep."""

    def __init__(
        self,
        capacity: float,
        results: Mapping[str, StopReport] | None = None,
        cargo: Mapping[str, float] | None = None,
    ) -> None:
        self.capacity = capacity
        self.results = dict(results or {})  # by stop id, oldest first
        self.cargo = dict(cargo or {})  # kilograms by order
        self._revision = -1
        self._released: list[RouteStop] = []
        self._called_off: tuple[str, ...] = ()
        self._begun: RouteStop | None = None

    @property
    def load(self) -> float:
        return sum(self.cargo.values(), 0.0)

    def accept(self, route: RouteUpdate) -> None:
        """Take a route, unless a newer one is in hand."""
        if route.revision <= self._revision:
            return
        self._revision = route.revision
        self._released = [stop for stop in route.stops if stop.released]
        self._called_off = route.called_off
        for stop_id in route.called_off:
            begun = self._begun is not None and self._begun.id == stop_id
            if stop_id not in self.results and not begun:
                self._record(StopReport(stop_id, False, CALLED_OFF))

    def current(self) -> RouteStop | None:
        """The stop to work on. Ask again after each route: the answer may have changed."""
        if self._begun is not None:
            return self._begun
        for stop in self._released:
            result = self.results.get(stop.id)
            if result is None:
                if stop.kind == PICK and self.load + stop.load_change > self.capacity + 1e-6:
                    self._record(StopReport(stop.id, False, NO_ROOM))
                    return None
                return stop
            if not result.done:
                return None  # what follows a failed stop may have counted on it
        return None

    def begin(self, stop: RouteStop) -> None:
        """Note that goods are being moved at `stop`: it stays current even if it is called off."""
        self._begun = stop

    def finish(self, stop: RouteStop) -> None:
        """Note that `stop` has been done, even if it was called off in the meantime."""
        self._begun = None
        if stop.kind == PICK:
            order = stop.orders[0] if stop.orders else ""
            self.cargo[order] = self.cargo.get(order, 0.0) + stop.load_change
        elif stop.kind == DELIVER:
            for order in stop.orders:
                self.cargo.pop(order, None)
        self._record(StopReport(stop.id, True))

    def fail(self, stop: RouteStop, reason: str) -> None:
        """Note that `stop` could not be done."""
        self._begun = None
        self._record(StopReport(stop.id, False, reason))

    def unacknowledged(self) -> list[StopReport]:
        """The results to send, and to send again until a route drops their stops."""
        listed = [*self._called_off, *(stop.id for stop in self._released)]
        return [self.results[stop_id] for stop_id in listed if stop_id in self.results]

    def _record(self, result: StopReport) -> None:
        self.results[result.stop_id] = result
        if len(self.results) > _REMEMBERED:
            del self.results[next(iter(self.results))]
