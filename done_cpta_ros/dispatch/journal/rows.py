"""Records as JSON-ready rows, in format version 1. A key here can be added, never changed."""

from __future__ import annotations

from typing import Any

from done_cpta_ros.dispatch.records import OPEN, Goods, OrderRecord, StopRecord
from done_cpta_ros.dispatch.robot_record import StoredRobot
from done_cpta_ros.model.localiser import Bearings, Doubt
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.pose import Pose

Row = dict[str, Any]


def order_row(order: OrderRecord) -> Row:
    request = order.request
    return {
        "id": request.id,
        "named_station": request.station,
        "priority": request.priority,
        "due_in": request.due_in,
        "accepted_at": order.accepted_at,
        "station": order.station,
        "outcome": order.outcome,
        "reason": order.reason,
        "finished_at": order.finished_at,
        "surplus": order.surplus,
        "warning": order.warning,
        "picks": [
            {
                "id": asked.id,
                "demand": asked.demand,
                "x": asked.x,
                "y": asked.y,
                "location": asked.location,
                "pose": pick.pose,
                "state": pick.state,
                "robot": "" if pick.state == OPEN else pick.robot,
                "failed_by": pick.failed_by,
            }
            for asked, pick in zip(request.picks, order.picks, strict=True)
        ],
    }


def order_from(row: Row) -> OrderRecord:
    asked = tuple(
        PickRequest(pick["demand"], pick["x"], pick["y"], pick["location"], pick["id"])
        for pick in row["picks"]
    )
    order = OrderRecord(
        OrderRequest(row["id"], asked, row["named_station"], row["priority"], row["due_in"]),
        row["accepted_at"],
        row["station"],
        outcome=row["outcome"],
        reason=row["reason"],
        finished_at=row["finished_at"],
        surplus=row["surplus"],
        warning=row.get("warning", ""),
    )
    for stored in row["picks"]:
        pick = order.add_pick(Pose(*stored["pose"]))
        pick.state, pick.robot = stored["state"], stored["robot"]
        pick.failed_by = tuple(stored["failed_by"])
    return order


def robot_row(robot: StoredRobot) -> Row:
    return {
        "name": robot.name,
        "listed": robot.listed,
        "capacity": robot.capacity,
        "speed": robot.speed,
        "rated": [robot.spec.capacity, robot.spec.speed],
        "battery": robot.battery,
        "paused_itself": robot.paused_itself,
        "stops": [_stop_row(stop) for stop in robot.stops],
        "called_off": [_stop_row(stop) for stop in robot.called_off],
        "cargo": [_goods_row(goods) for goods in robot.cargo],
        "turns": robot.turns,
        "seen": robot.seen,
        "paused": robot.paused,
        "charger": robot.charger,
        "parking": robot.parking,
        "charge_to": robot.charge_to,
        "start": robot.localiser.start,
        "bearings": robot.localiser.bearings,
        "doubt": robot.localiser.doubt,
        "lost": robot.localiser.lost,
    }


def restore_robot(robot: StoredRobot, row: Row) -> None:
    if row["rated"] == [robot.spec.capacity, robot.spec.speed]:  # else the site file is newer
        robot.capacity, robot.speed = row["capacity"], row["speed"]
    robot.battery, robot.paused_itself = row["battery"], row["paused_itself"]
    robot.stops = [_stop_from(stop) for stop in row["stops"]]
    robot.called_off = [_stop_from(stop) for stop in row["called_off"]]
    robot.cargo = [_goods_from(goods) for goods in row["cargo"]]
    robot.turns, robot.paused = row["turns"], row["paused"]
    robot.seen = row.get("seen", robot.turns > 0)
    robot.charger, robot.parking = row["charger"], row["parking"]
    robot.charge_to = row["charge_to"]
    if "start" in row and not robot.listed:
        robot.localiser.start_at(Pose(*row["start"]))
    robot.localiser.doubt = Doubt(*row.get("doubt", ()))
    robot.localiser.lost = row.get("lost", False)
    if row.get("bearings"):
        bearings = Bearings.from_lists(row["bearings"])
        robot.localiser.resume(bearings, busy=bool(robot.stops or robot.cargo))


def _stop_row(stop: StopRecord) -> Row:
    return {
        "id": stop.id,
        "kind": stop.kind,
        "target": stop.target,
        "pose": stop.pose,
        "orders": stop.orders,
        "goods": _goods_row(stop.goods) if stop.goods else None,
        "location": stop.location,
        "turn": stop.turn,
        "called_off_at": stop.called_off_at,
    }


def _stop_from(row: Row) -> StopRecord:
    return StopRecord(
        row["id"],
        row["kind"],
        row["target"],
        Pose(*row["pose"]),
        tuple(row["orders"]),
        _goods_from(row["goods"]) if row["goods"] else None,
        row["location"],
        row["turn"],
        row["called_off_at"],
    )


def _goods_row(goods: Goods) -> Row:
    return {
        "order": goods.order,
        "index": goods.index,
        "demand": goods.demand,
        "turn": goods.turn,
        "surplus": goods.surplus,
    }


def _goods_from(row: Row) -> Goods:
    return Goods(row["order"], row["index"], row["demand"], row["turn"], row["surplus"])
