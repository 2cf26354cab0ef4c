"""One vehicle as a robot that keeps the route contract.

An action is released only once the vehicle stands at its stop, and nothing more until it has
ended. So a vehicle that loses the broker drives to the end of its base, and moves no goods there.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.model.routes import (
    NO_LOAD,
    ROBOT_FAULT,
    CapacityReport,
    RouteStop,
    RouteUpdate,
)
from done_cpta_ros.model.site import RobotSpec
from done_cpta_ros.robot.contract import CALLED_OFF, RouteKeeper
from done_cpta_ros.vda5050 import composing, handling, words
from done_cpta_ros.vda5050.contact import Contact
from done_cpta_ros.vda5050.exchange import REPEAT, Exchange
from done_cpta_ros.vda5050.guides import Guide, NoWayError, Progress
from done_cpta_ros.vda5050.order import DROP, PICK, Node, Order, new_id
from done_cpta_ros.vda5050.state import State
from done_cpta_ros.vda5050.store import Kept, Store
from done_cpta_ros.vda5050.writing import Publish, Writer

_START_DEVIATION = 0.3  # metres around the node that is made where the vehicle stands
_AT_STOP = 0.5  # metres, beyond the deviation
_REST = 2.0  # seconds after a refusal
_LONGEST_ACTION = 60.0  # seconds for which one that has begun may outlast its call-off
_MOST_NODES = 500


class Vehicle:
    """Give `contact` the vehicle's messages, and call `step` several times a second."""

    def __init__(
        self,
        spec: RobotSpec,
        guide: Guide,
        store: Store,
        publish: Publish,
        warn: Callable[[str], object],
        floor: OccupancyMap | None = None,
    ) -> None:
        assert spec.vda5050 is not None
        self.contact = Contact(spec.vda5050, warn, floor)
        self.keeper = RouteKeeper(math.inf, store.kept.results, store.kept.cargo)
        self._spec, self._vda = spec, spec.vda5050
        self._guide, self._store, self._warn = guide, store, warn
        self._load = store.kept.load
        writer = Writer(self._vda, publish)
        self._exchange = Exchange(self.contact, writer, store.kept.order, self._save)
        self._route: RouteUpdate | None = None
        self._hindrance = self._unsaved = ""
        self._wanted_at = self._rest_until = self._forecast_at = -math.inf
        if stop := self._begun:
            self.keeper.begin(stop)

    def accept(self, route: RouteUpdate) -> None:
        if self._route is None or route.revision > self._route.revision:
            self._route = route
            self.keeper.accept(route)

    def condition(self, now: float) -> str:
        if (state := self.contact.fresh(now)) is None:
            return self.contact.absence
        assumed = "" if self._vda is self._spec.vda5050 else handling.ASSUMED
        return self._hindrance or words.remark(state) or assumed

    def capacity(self) -> CapacityReport:
        spec = self._spec
        return CapacityReport(spec.capacity, self.keeper.load, spec.speed, bool(self._hindrance))

    def step(self, now: float) -> None:
        self._exchange.poll(now)
        if (state := self.contact.fresh(now)) is not None:
            self._hindrance = words.hindrance(state, self._vda) or self._unsaved
            able = not (self._hindrance or state.field_violated)
            self._meet_demands(state)
            self._exchange.observe(state, able)
            if self._route is not None:  # until then, nothing shows which stops still stand
                self._settle(state, now)
                self._steer(state, able, now)
        self._save()

    @property
    def _begun(self) -> RouteStop | None:
        """The stop whose action is released, until it has a result."""
        stop = self._exchange.order.stop if self._exchange.order else None
        return stop if stop and stop.id not in self.keeper.results else None

    def _meet_demands(self, state: State) -> None:
        if (vda := handling.with_load_type(self._vda, state)) is not self._vda:
            self._vda = vda
            self._warn(handling.ASSUMED)
            if not self._exchange.is_received(state):
                self._exchange.cancel()

    def _settle(self, state: State, now: float) -> None:
        """Take note of what has become of the order."""
        exchange = self._exchange
        if exchange.order is None:
            return
        dropped = exchange.is_dropped(state, now)
        finished = exchange.has_arrived(state) and state.idle
        if begun := self._begun:
            self._settle_action(begun, state, dropped or finished, now)
        order, stop = exchange.order, self.keeper.current()
        if state.position is None:
            return
        here, index = state.position.pose.point, exchange.passed(state)
        passed = order.base[index] if index >= 0 else None
        progress = Progress(here, passed, order.end, not state.driving)
        if not self._guide.follow(progress, stop) and not self._begun:
            exchange.cancel()
        if dropped and not state.driving:
            if order.failure and not begun:
                self._fail(stop, order.failure)
                self._rest_until = now + _REST
            self._guide.halt(here)
            exchange.order = None
        elif finished and not (stop and self._guide.leads_to(order.end, stop)):
            exchange.order = None

    def _settle_action(self, stop: RouteStop, state: State, over: bool, now: float) -> None:
        exchange, order = self._exchange, self._exchange.order
        assert order is not None and self._route is not None
        if ending := handling.outcome(order, state, self._load, over, self._hindrance):
            self._load = handling.load_after(order, state, self._load, ending)
            exchange.order = replace(order, failure="")
            if ending.done:
                self.keeper.finish(stop)
            else:
                self._fail(stop, ending.reason)
                exchange.cancel()
            if ending.reason == NO_LOAD:
                self.keeper.cargo.clear()
        elif stop.id not in self._route.called_off:
            self._wanted_at = now
        elif not exchange.is_received(state):
            if exchange.is_overdue(now):  # another robot may have been there since
                exchange.cancel(CALLED_OFF)
        elif now > max(self._wanted_at, self.contact.since) + _LONGEST_ACTION:
            exchange.cancel(CALLED_OFF)

    def _steer(self, state: State, able: bool, now: float) -> None:
        exchange, order = self._exchange, self._exchange.order
        if order is None and not state.idle:
            if not state.is_running(PICK, DROP) or now > self.contact.since + _LONGEST_ACTION:
                exchange.clear(state, now)
        elif order is not None and order.cancelled:
            exchange.clear(state, now)
        elif not able or now < self._rest_until:
            return
        elif order is not None and not exchange.is_received(state):
            exchange.repeat(now)
        elif not self._begun and (update := self._next_update(order, state, now)):
            exchange.send(update, state, now)
            if stop := self._begun:
                self.keeper.begin(stop)

    def _next_update(self, order: Order | None, state: State, now: float) -> Order | None:
        stop = self.keeper.current()
        if order is None:
            return self._new_order(stop, state, now)
        if composing.is_closed(order):
            return None
        if stop and self._guide.leads_to(order.end, stop) and self._exchange.has_arrived(state):
            return self._begin(order, stop, state)
        if len(order.base) > _MOST_NODES and self._exchange.has_arrived(state):
            self._exchange.cancel()
        elif nodes := self._onward(order.end, stop):
            return self._with_horizon(order.extended(nodes))
        elif now >= self._forecast_at + REPEAT:
            self._forecast_at = now
            update = self._with_horizon(order.extended(()))
            return update if update.horizon != order.horizon else None
        return None

    def _new_order(self, stop: RouteStop | None, state: State, now: float) -> Order | None:
        assert state.position is not None
        start = Node(*state.position.pose.point, self._spec.speed, _START_DEVIATION)
        if stop and self._guide.leads_to(start, stop):
            start = start._replace(stop_id=stop.id)
        nodes = self._onward(start, stop)
        if nodes or start.stop_id:
            if not self._exchange.unplug(state, now):
                return None
        elif not state.crowded or state.charging:
            return None
        elif self._vda.major > 2:
            self._exchange.forget_instant_actions(now)
            return None
        else:  # before 3.0 only a new order makes a vehicle forget the requests for its state
            self._rest_until = now + _REST
        order = Order(new_id(), self._vda.map or state.position.map, (start, *nodes))
        return self._with_horizon(order) if nodes or start.stop_id else order

    def _onward(self, end: Node, stop: RouteStop | None) -> list[Node]:
        try:
            return self._guide.onward(end, stop)
        except NoWayError:
            self._fail(stop, f"there is no way from ({end.x:.1f}, {end.y:.1f})")
            return []

    def _begin(self, order: Order, stop: RouteStop, state: State) -> Order | None:
        assert state.position is not None
        metres = math.dist(state.position.pose.point, stop.pose.point)
        if metres > _AT_STOP + self._spec.deviation:
            self._exchange.cancel(f"{ROBOT_FAULT}it stands {metres:.1f} m from the stop")
        elif nodes := handling.action_nodes(order, order.end, stop, self._vda):
            return self._with_horizon(replace(order.extended(nodes), stop=stop, loads=state.loads))
        else:
            self.keeper.finish(stop)
        return None

    def _with_horizon(self, order: Order) -> Order:
        assert self._route is not None
        coming = [stop for stop in self._route.stops if stop.id not in self.keeper.results]
        return composing.with_horizon(order, self._guide, coming, self._vda)

    def _fail(self, stop: RouteStop | None, reason: str) -> None:
        if stop is None:
            self._warn(reason.removeprefix(ROBOT_FAULT))
        else:
            self.keeper.fail(stop, reason)
            self._warn(f"failed to {stop.kind} at {stop.target}: {reason}")

    def _save(self) -> bool:
        keeper = self.keeper
        try:
            self._store.save(
                Kept(dict(keeper.results), dict(keeper.cargo), self._exchange.order, self._load)
            )
            self._unsaved = ""
        except OSError as error:
            self._unsaved = f"the bridge cannot write {self._store.path}: {error.strerror}"
        return not self._unsaved
