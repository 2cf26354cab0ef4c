"""What is kept on disk for one vehicle: a follower's state file, and the order beside it."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, NamedTuple

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop, StopReport
from done_cpta_ros.robot.memory import Memory, Remembered, write_json
from done_cpta_ros.vda5050.order import Action, Node, Order

VERSION = 1


class Kept(NamedTuple):
    results: dict[str, StopReport]
    cargo: dict[str, float]
    order: Order | None
    load: str


class Store:
    """Holds the state file's lock, so that no other bridge or follower has the same robot."""

    def __init__(self, path: Path, robot: str) -> None:
        self._memory = Memory(path, robot)
        self.path = Path(f"{path}.order")
        try:
            remembered = self._memory.load()
            self.kept = Kept(remembered.results, remembered.cargo, *self._load())
        except InputError:
            self.close()
            raise

    def close(self) -> None:
        self._memory.close()

    def save(self, kept: Kept) -> None:
        """Results go first: an order without its result is settled again, but not the reverse."""
        if kept[:2] != self.kept[:2]:
            self._memory.save(Remembered(kept.results, kept.cargo, None))
        if kept[2:] != self.kept[2:]:
            order = kept.order and vars(kept.order)
            write_json(self.path, {"version": VERSION, "order": order, "load": kept.load})
        self.kept = kept

    def _load(self) -> tuple[Order | None, str]:
        try:
            saved = json.loads(self.path.read_bytes())
            if saved["version"] == VERSION:
                return saved["order"] and _order(saved["order"]), str(saved["load"])
            cause = f"has format {saved['version']!r}, and this bridge reads {VERSION}"
        except FileNotFoundError:
            return None, ""
        except OSError as error:
            cause = f"cannot be read ({error.strerror})"
        except (ValueError, TypeError, LookupError, RecursionError):
            cause = "is damaged"
        raise InputError(f"{self.path}: the file {cause}; unload the vehicle and move it away")


def _order(saved: dict[str, Any]) -> Order:
    nodes = {key: tuple(map(_node, saved[key])) for key in ("base", "horizon")}
    if stop := saved["stop"] and RouteStop(*saved["stop"]):
        stop = stop._replace(orders=tuple(stop.orders), pose=Pose(*stop.pose))
    return Order(**{**saved, **nodes, "stop": stop})


def _node(saved: list[Any]) -> Node:
    node = Node(*saved)
    return node._replace(action=node.action and Action(*node.action))
