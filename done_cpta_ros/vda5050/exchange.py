"""Gets one order at a time to a vehicle, and back from it, over a link that loses messages."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from done_cpta_ros.model.routes import ROBOT_FAULT
from done_cpta_ros.vda5050.contact import Contact
from done_cpta_ros.vda5050.order import CANCEL, CLEAR, STATE_REQUEST, STOP_CHARGING, Order, new_id
from done_cpta_ros.vda5050.state import Error, State
from done_cpta_ros.vda5050.words import is_automatic
from done_cpta_ros.vda5050.writing import Writer

REPEAT = 1.0  # seconds between requests for the state, and between repeats of anything

_MOST_SENDS = 15  # of one update, to a vehicle that answers in between
_MOST_UNPLUGGINGS = 5  # then it is one that charges as it drives
_BY_HAND_REPEAT = 2.5  # seconds between requests to a vehicle that is not ours to command
_INSISTENCE = 10.0  # seconds of quiet in which a lost request is made up for sooner
_REFUSALS = ("order", "valid", "route", "map", "startnode", "unsupported")  # in an error's type


class Exchange:
    """`save` must put `order` on disk, and say whether it could: nothing is sent before."""

    def __init__(
        self, contact: Contact, writer: Writer, order: Order | None, save: Callable[[], bool]
    ) -> None:
        self.order = order
        self._contact = contact
        self._writer = writer
        self._save = save
        self._sent_at: dict[str, float] = {}
        self._sends = self._unpluggings = 0
        self._known: tuple[Error, ...] | None = None  # before the latest update

    def poll(self, now: float) -> None:
        state = self._contact.state
        period = REPEAT if state is None or is_automatic(state) else _BY_HAND_REPEAT
        if (quiet := now - self._contact.heard_at) >= period:
            # Under one id the list stops growing. A vehicle that ignores repeats gets a new one.
            crowded = state is not None and state.crowded and quiet < period + REPEAT
            gap = REPEAT / 2 if quiet < _INSISTENCE else REPEAT
            self._instant(STATE_REQUEST, now, STATE_REQUEST if crowded else "", gap)

    def is_received(self, state: State) -> bool:
        """Whether the vehicle has the latest update."""
        order = self.order
        return order is not None and (state.order_id, state.update) == (order.id, order.update)

    def passed(self, state: State) -> int:
        """The last node of the base that the vehicle has passed; -1 for none."""
        return self.order.index_of(state.last_node) if self.order else -1

    def has_arrived(self, state: State) -> bool:
        """Whether it stands at the end of the base."""
        if self.order is None or not self.is_received(state):
            return False
        return self.passed(state) == len(self.order.base) - 1 and not state.driving

    def is_overdue(self, now: float) -> bool:
        """Whether the latest update is lost, rather than still on its way."""
        asked_at = max(self._sent_at.get("order", -math.inf), self._contact.since)
        return self._contact.heard_at >= asked_at + REPEAT

    def is_dropped(self, state: State, now: float) -> bool:
        """Whether the vehicle has let go of the order before the end of its base."""
        order = self.order
        if order is None:
            return False
        if state.order_id != order.id:
            return order.received or (order.cancelled and state.idle and self.is_overdue(now))
        if not state.idle:
            return False
        if self.is_received(state):
            return order.cancelled or not self.has_arrived(state)
        return (order.cancelled or self.passed(state) < order.stitch) and self.is_overdue(now)

    def observe(self, state: State, able: bool) -> None:
        """Note a receipt or a refusal. One that is not `able` to work may refuse for now."""
        order = self.order
        if order is None or order.cancelled:
            return
        if state.order_id == order.id and not order.received:
            self.order = replace(order, received=True)
        if self._known is None or not able:
            self._known, self._sends = state.errors, 0
        news = [error for error in state.errors if error not in self._known]
        received = self.is_received(state)
        if refusal := next((e for e in news if not received and _refuses(e, order)), None):
            blame = "" if "route" in refusal.type.lower() else ROBOT_FAULT
            named = f" ({', '.join(refusal.parameters[:5])})" if refusal.parameters else ""
            self.cancel(f"{blame}it refuses the order: {refusal.text}{named}")
        elif critical := next((error for error in news if error.level == "CRITICAL"), None):
            self.cancel(f"it cannot go on: {critical.text}")
        elif self._sends > _MOST_SENDS and not received:
            self.cancel(f"{ROBOT_FAULT}it takes no order, and does not say why")

    def send(self, order: Order, state: State, now: float) -> None:
        """Send a new order or update. The one before must have been received."""
        self.order, self._known, self._sends, self._unpluggings = order, state.errors, 0, 0
        self._send(now)

    def repeat(self, now: float) -> None:
        if self.is_overdue(now):
            self._send(now)

    def cancel(self, failure: str = "") -> None:
        if self.order is not None and not self.order.cancelled:
            self.order = replace(self.order, cancelled=True, failure=failure)

    def clear(self, state: State, now: float) -> None:
        """Have the vehicle give up whatever order it has."""
        if is_automatic(state) and not state.idle and not state.is_running(CANCEL) and self._save():
            self._instant(CANCEL, now)

    def unplug(self, state: State, now: float) -> bool:
        """Whether the vehicle is off its charger. If not, it is asked."""
        if state.is_running(STOP_CHARGING):
            return False
        if not state.charging or self._unpluggings > _MOST_UNPLUGGINGS:
            return True
        self._unpluggings += self._instant(STOP_CHARGING, now)
        return False

    def forget_instant_actions(self, now: float) -> None:
        self._instant(CLEAR, now)

    def _send(self, now: float) -> None:
        if self.order is not None and self._save():
            self._sent_at["order"] = now
            self._sends += 1
            self._writer.order(self.order)

    def _instant(self, kind: str, now: float, action_id: str = "", gap: float = REPEAT) -> bool:
        if due := now - self._sent_at.get(kind, -math.inf) >= gap:
            self._sent_at[kind] = now
            self._writer.instant(kind, action_id or new_id())
        return due


def _refuses(error: Error, order: Order) -> bool:
    if (named := error.reference("orderId")) is not None:
        return named == order.id and error.reference("orderUpdateId") in (None, str(order.update))
    kind = error.type.replace("_", "").lower()
    instant = "instant" in kind or "cancel" in kind or error.reference("topic") == "instantActions"
    return not instant and any(word in kind for word in _REFUSALS)
