"""What a follower keeps on disk, so that a restart neither redoes a stop nor forgets its load."""

from __future__ import annotations

import fcntl
import json
import math
import os
from pathlib import Path
from typing import Any, NamedTuple

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.localiser import Bearings
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop, StopReport

VERSION = 1


class Remembered(NamedTuple):
    """A follower's state."""

    results: dict[str, StopReport]
    cargo: dict[str, float]
    begun: RouteStop | None  # where goods were being moved


class Memory:
    """One robot's state file. Only one process at a time can have it."""

    def __init__(self, path: Path, robot: str) -> None:
        self.path = path
        self._robot = robot
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = os.open(f"{path}.lock", os.O_CREAT | os.O_RDWR, 0o644)
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            self.close()
            raise InputError(f"{path}: another follower or bridge has this state file") from None

    def close(self) -> None:
        os.close(self._lock)

    def load(self) -> Remembered:
        """Raises InputError for a file that is not this robot's state, and leaves it as it is."""
        try:
            saved = json.loads(self.path.read_bytes())
            if saved["version"] != VERSION:
                cause = f"has format {saved['version']!r}, and this follower reads {VERSION}"
            elif saved["robot"] != self._robot:
                cause = f"belongs to the robot {saved['robot']!r}"
            else:
                return _parse(saved)
        except FileNotFoundError:
            return Remembered({}, {}, None)
        except OSError as error:
            cause = f"cannot be read ({error.strerror})"
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            cause = "is damaged"
        raise InputError(
            f"{self.path}: the state file {cause}; name another with --state, or unload the "
            "robot and move the file away"
        )

    def save(self, state: Remembered) -> None:
        saved = {
            "version": VERSION,
            "robot": self._robot,
            "results": [result._asdict() for result in state.results.values()],
            "cargo": state.cargo,
            "begun": state.begun._asdict() if state.begun else None,
        }
        write_json(self.path, saved)

    def load_bearings(self) -> Bearings | None:
        """They have a file of their own, since they change as the robot drives."""
        try:
            return Bearings.from_lists(json.loads(self._bearings_path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def save_bearings(self, bearings: Bearings) -> None:
        write_json(self._bearings_path, bearings)

    @property
    def _bearings_path(self) -> Path:
        return Path(f"{self.path}.pose")


def write_json(path: Path, saved: object) -> None:
    """Either the whole of the old file or the whole of the new survives a power cut."""
    draft = f"{path}.new"
    with open(draft, "w", encoding="utf-8") as file:
        json.dump(saved, file)
        file.flush()
        os.fsync(file.fileno())
    os.replace(draft, path)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def _parse(saved: dict[str, Any]) -> Remembered:
    results = [StopReport(**result) for result in saved["results"]]
    cargo = {order: float(load) for order, load in saved["cargo"].items()}
    if not math.isfinite(sum(cargo.values())):
        raise ValueError("the load is not a number")
    begun = None
    if (stop := saved["begun"]) is not None:
        begun = RouteStop(**{**stop, "orders": tuple(stop["orders"]), "pose": Pose(*stop["pose"])})
    return Remembered({result.stop_id: result for result in results}, cargo, begun)
