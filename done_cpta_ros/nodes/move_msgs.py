"""Moves and progress between messages and plain types, and a robot's two topics for them."""

from __future__ import annotations

import math

from rclpy.node import Node
from std_msgs.msg import Header

from done_cpta_ros import msg
from done_cpta_ros.model.moves import Move, MoveReport, MovesUpdate
from done_cpta_ros.nodes import qos
from done_cpta_ros.nodes.endpoints import Endpoints
from done_cpta_ros.robot.lanes.keeper import MoveKeeper

_REPEAT = 0.5  # seconds between repeats of a report


def moves_msg(update: MovesUpdate, header: Header) -> msg.Moves:
    moves = [
        msg.Move(
            number=move.number,
            start_x=float(move.start[0]),
            start_y=float(move.start[1]),
            end_x=float(move.end[0]),
            end_y=float(move.end[1]),
            speed=float(move.speed),
            deviation=float(move.deviation),
            stop_id=move.stop_id,
            released=move.released,
        )
        for move in update.moves
    ]
    return msg.Moves(
        header=header,
        robot=update.robot,
        revision=update.revision,
        moves=moves,
        waiting_for=update.waiting_for,
    )


def moves_from(message: msg.Moves) -> MovesUpdate:
    moves = tuple(
        Move(
            move.number,
            (move.start_x, move.start_y),
            (move.end_x, move.end_y),
            move.speed,
            move.deviation,
            move.stop_id,
            move.released,
        )
        for move in message.moves
    )
    return MovesUpdate(message.robot, message.revision, moves, message.waiting_for)


def progress_msg(report: MoveReport) -> msg.MoveProgress:
    x, y = report.halted_at or (0.0, 0.0)
    halted = report.halted_at is not None
    return msg.MoveProgress(number=report.number, halted=halted, x=float(x), y=float(y))


def progress_from(message: msg.MoveProgress) -> MoveReport:
    return MoveReport(message.number, (message.x, message.y) if message.halted else None)


class MovesLink:
    """Feeds a robot's keeper with its moves, and sends the keeper's reports."""

    def __init__(self, node: Node | Endpoints, name: str, keeper: MoveKeeper) -> None:
        self._keeper = keeper
        self._sent: MoveReport | None = None
        self._sent_at = -math.inf
        self._reports = node.create_publisher(msg.MoveProgress, f"{name}/move_progress", qos.LATEST)
        node.create_subscription(
            msg.Moves, f"{name}/moves", lambda one: keeper.accept(moves_from(one)), qos.LATCHED
        )

    def step(self, now: float) -> None:
        report = self._keeper.report()
        if report != self._sent or now - self._sent_at >= _REPEAT:
            self._sent, self._sent_at = report, now
            self._reports.publish(progress_msg(report))
