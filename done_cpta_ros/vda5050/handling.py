"""A stop as an action: the nodes that carry it, and what became of it."""

from __future__ import annotations

from dataclasses import replace

from done_cpta_ros.model import routes
from done_cpta_ros.model.routes import NO_LOAD, ROBOT_FAULT, RouteStop
from done_cpta_ros.model.vda5050 import ORDER, PLACE, Vda5050
from done_cpta_ros.robot.driver import DONE, Outcome
from done_cpta_ros.vda5050.order import DROP, PICK, START_CHARGING, Action, Node, Order
from done_cpta_ros.vda5050.state import FAILED, FINISHED, State

# What is known of the load, beyond what the vehicle says now.
UNSEEN, LISTED, DROPPING = "", "listed", "dropping"

_LOAD_TYPE, _PALLET = "loadType", "EPAL"  # the standard's own example
ASSUMED = f"it needs a {_LOAD_TYPE} that the site file does not give, so it is told {_PALLET}"

_TYPES = {routes.PICK: PICK, routes.DELIVER: DROP, routes.CHARGE: START_CHARGING}


def action_nodes(order: Order, at: Node, stop: RouteStop, vehicle: Vda5050) -> list[Node]:
    """The action on a node of its own, and an empty twin to end the base.

    An update repeats the base's last node, and vehicles repeat its actions or refuse it. An order
    that starts charging is never updated, and its vehicle must not be given a node to leave for.
    """
    if (kind := _TYPES.get(stop.kind)) is None:
        return []
    given = {PICK: vehicle.pick, DROP: vehicle.drop, START_CHARGING: vehicle.charge}[kind]
    own = {PLACE: stop.location or stop.target, ORDER: ",".join(stop.orders)}
    parameters = {
        key: own.get(value, value) if isinstance(value, str) else value
        for key, value in given.items()
    }
    twin = at._replace(stop_id="", yaw=stop.pose.yaw)
    node = twin._replace(action=Action(order.action_id(stop), kind, parameters))
    return [node] if kind == START_CHARGING else [node, twin]


def with_load_type(vehicle: Vda5050, state: State) -> Vda5050:
    """With a type of load if none is given, and the vehicle has refused to work without one."""
    given = _LOAD_TYPE in vehicle.pick or _LOAD_TYPE in vehicle.drop
    if given or not any(_LOAD_TYPE in error.parameters for error in state.errors):
        return vehicle
    pallet = {_LOAD_TYPE: _PALLET}
    return replace(vehicle, pick={**vehicle.pick, **pallet}, drop={**vehicle.drop, **pallet})


def outcome(order: Order, state: State, load: str, over: bool, hindrance: str) -> Outcome | None:
    """How the order's latest action ended. With `over`, the vehicle will say no more of it."""
    assert order.stop is not None
    action_id = order.action_id(order.stop)
    action = state.actions.get(action_id)
    status = action.status if action else ""
    if status == FINISHED:
        return DONE
    if not over and (status != FAILED or order.cancelled):
        return None
    gone = load != UNSEEN and not (order.loads or state.loads)
    if status == FAILED and order.stop.kind == routes.DELIVER and gone:
        return DONE if load == DROPPING else Outcome(False, NO_LOAD)
    errors = [error for error in state.errors if error.reference("actionId") == action_id]
    cut_short = status != FAILED or ((order.cancelled or hindrance) and not errors)
    if cut_short and _has_happened(order, state):
        return DONE
    if cut_short:
        cause = hindrance or "it gave up its order, as at a restart"
        return Outcome(False, order.failure or f"{ROBOT_FAULT}{cause}")
    said = errors[-1].text if errors else action.result if action else ""
    return Outcome(False, said or "the vehicle gives no cause")


def load_after(order: Order, state: State, load: str, ending: Outcome) -> str:
    """A drop that ended unseen has happened if the next finds nothing on board."""
    assert order.stop is not None
    if ending.done or state.loads:
        return LISTED if state.loads else UNSEEN
    unseen = order.received and state.order_id != order.id
    return DROPPING if order.stop.kind == routes.DELIVER and order.loads and unseen else load


def _has_happened(order: Order, state: State) -> bool:
    assert order.stop is not None
    if order.stop.kind == routes.CHARGE:
        return state.charging
    if state.loads is None:
        return False
    before = order.loads or 0
    return state.loads > before if order.stop.kind == routes.PICK else state.loads < before
