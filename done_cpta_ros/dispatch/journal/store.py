"""Reads and writes the journal's rows."""

from __future__ import annotations

import json
import sqlite3
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from done_cpta_ros.dispatch.journal import file
from done_cpta_ros.dispatch.journal.file import JournalError
from done_cpta_ros.dispatch.journal.rows import Row, order_from, order_row, robot_row
from done_cpta_ros.dispatch.records import OrderRecord
from done_cpta_ros.dispatch.robot_record import StoredRobot
from done_cpta_ros.dispatch.timebase import ClockMark

_PURGE_BATCH = 2000  # rows, so that one purge never holds the dispatcher up
_STATE = "SELECT body, crc FROM state WHERE name = ?"


class Journal:
    """A locked journal at `path`, or one in memory. It is read-only until `begin`."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path.resolve() if path else None
        self._lock = None
        if self.path is None:
            self._database = sqlite3.connect(":memory:")
            self._database.executescript(file.SCHEMA)
        try:
            with self._explained("opened"):
                if self.path is not None:
                    self._lock = file.lock(self.path)
                    file.create_if_missing(self.path)
                    self._database = file.open_to_read(self.path)
            state = next(self._rows(_STATE, "run"), {})
        except JournalError:
            self.close()
            raise
        self.epoch: int = state.get("epoch", 0)  # larger in each run
        self.time: float = state.get("time", 0.0)  # the dispatcher's, at the latest write
        self.clock = ClockMark(*state.get("clock", ()))  # whoever keeps the time keeps this too
        self.closed_stations: set[str] = set(state.get("closed", ()))

    def begin(self, least_epoch: int, now: float) -> None:
        """Start a run. With the wall clock as `least_epoch`, ids outlive even a lost journal."""
        if self.path is not None:
            self._database.close()
            with self._explained("opened"):
                self._database = file.open_to_write(self.path)
        with self._explained("written"):
            self._database.execute(file.TRAFFIC_TABLE)
        self.epoch = max(self.epoch + 1, least_epoch)
        self.write(now, (), (), self.closed_stations)

    def close(self) -> None:
        if hasattr(self, "_database"):
            self._database.close()
        if self._lock is not None:
            self._lock.close()

    def write(
        self,
        now: float,
        orders: Iterable[OrderRecord],
        robots: Iterable[StoredRobot],
        closed: set[str],
        traffic: Collection[tuple[str, Row | None]] = (),
        removed: Collection[str] = (),
    ) -> None:
        """One transaction, on disk when this returns."""
        state = {"epoch": self.epoch, "time": now, "clock": self.clock, "closed": sorted(closed)}
        order_values = [
            (one.id, one.accepted_at, None if one.under_way else now, *_sealed(order_row(one)))
            for one in orders
        ]
        robot_values = [(robot.name, *_sealed(robot_row(robot))) for robot in robots]
        traffic_values = [(name, *_sealed({"name": name, **row})) for name, row in traffic if row]
        dropped = [(name,) for name, row in traffic if not row]
        with self._explained("written"), self._database as database:
            database.execute("REPLACE INTO state VALUES ('run', ?, ?)", _sealed(state))
            database.executemany("REPLACE INTO orders VALUES (?, ?, ?, ?, ?)", order_values)
            database.executemany("DELETE FROM robots WHERE name = ?", [(one,) for one in removed])
            database.executemany("REPLACE INTO robots VALUES (?, ?, ?)", robot_values)
            database.executemany("REPLACE INTO traffic VALUES (?, ?, ?)", traffic_values)
            database.executemany("DELETE FROM traffic WHERE name = ?", dropped)
        self.time, self.closed_stations = now, set(closed)

    def write_learned(self, row: Row) -> None:
        with self._explained("written"), self._database as database:
            database.execute("REPLACE INTO state VALUES ('learned', ?, ?)", _sealed(row))

    def learned(self) -> Row:
        return next(self._rows(_STATE, "learned"), {})

    def purge(self, settled_before: float) -> None:
        with self._explained("written"), self._database as database:
            database.execute(
                "DELETE FROM orders WHERE rowid IN "
                "(SELECT rowid FROM orders WHERE settled_at < ? LIMIT ?)",
                (settled_before, _PURGE_BATCH),
            )

    def order(self, order_id: str) -> OrderRecord | None:
        rows = self._rows("SELECT body, crc FROM orders WHERE id = ?", order_id)
        return next(map(order_from, rows), None)

    def orders_under_way(self) -> list[OrderRecord]:
        query = "SELECT body, crc FROM orders WHERE settled_at IS NULL ORDER BY accepted_at, id"
        return [order_from(row) for row in self._rows(query)]

    def settled_orders(self, offset: int, limit: int) -> list[OrderRecord]:
        """Newest first."""
        query = (
            "SELECT body, crc FROM orders WHERE settled_at IS NOT NULL "
            "ORDER BY settled_at DESC LIMIT ? OFFSET ?"
        )
        return [order_from(row) for row in self._rows(query, limit, offset)]

    def robot_rows(self) -> list[Row]:
        return list(self._rows("SELECT body, crc FROM robots ORDER BY name"))

    def traffic_rows(self) -> dict[str, Row]:
        """Only after `begin`."""
        return {row.pop("name"): row for row in self._rows("SELECT body, crc FROM traffic")}

    def _rows(self, query: str, *values: Any) -> Iterator[Row]:
        with self._explained("read"):
            found = self._database.execute(query, values).fetchall()
        for body, crc in found:
            if not isinstance(body, str) or zlib.crc32(body.encode()) != crc:
                raise file.damaged(self.path, "a row does not match its checksum")
            yield json.loads(body)

    @contextmanager
    def _explained(self, verb: str) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            cause = " ".join(str(error).split())[:200]
            raise JournalError(f"journal {self.path} cannot be {verb}: {cause}") from None


def _sealed(row: Row) -> tuple[str, int]:
    """SQLite notices damage to its own structure, but not to the text in a row."""
    body = json.dumps(row, separators=(",", ":"))
    return body, zlib.crc32(body.encode())
