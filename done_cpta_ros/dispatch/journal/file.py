"""The journal's file: making it, locking it, and refusing one that must not be touched."""

from __future__ import annotations

import fcntl
import os
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import IO

from done_cpta_ros.errors import InputError

FORMAT_VERSION = 1
_APPLICATION_ID = 0x444F4E45  # "DONE"
SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE state (name TEXT PRIMARY KEY, body TEXT NOT NULL, crc INTEGER NOT NULL);
CREATE TABLE robots (name TEXT PRIMARY KEY, body TEXT NOT NULL, crc INTEGER NOT NULL);
-- settled_at is NULL while goods are still to be moved.
CREATE TABLE orders (
    id TEXT PRIMARY KEY, accepted_at REAL NOT NULL, settled_at REAL,
    body TEXT NOT NULL, crc INTEGER NOT NULL
);
CREATE INDEX orders_settled ON orders (settled_at);
"""
# A release without lanes never looks at this table, so it takes no format of its own.
TRAFFIC_TABLE = """
CREATE TABLE IF NOT EXISTS traffic (name TEXT PRIMARY KEY, body TEXT NOT NULL, crc INTEGER NOT NULL)
"""


class JournalError(InputError):
    """The journal cannot be read or written."""


def damaged(path: Path | None, cause: object) -> JournalError:
    return JournalError(
        f"journal {path} is damaged ({cause}); it is left as it is: restore a backup, or move it "
        "away with its -wal and -shm files to start with no orders"
    )


def lock(path: Path) -> IO[str]:
    """Claim the journal until the returned file is closed or the process ends."""
    path.parent.mkdir(parents=True, exist_ok=True)
    holder = open(f"{path}.lock", "a")  # noqa: SIM115
    try:
        fcntl.flock(holder, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        holder.close()
        raise JournalError(
            f"journal {path} is in use by another allocator; stop that one, or give this one "
            "another --journal"
        ) from None
    return holder


def create_if_missing(path: Path) -> None:
    """The file appears whole or not at all, so that a kill never leaves half a journal."""
    if path.exists() and path.stat().st_size:
        return
    log = Path(f"{path}-wal")
    if log.exists() and log.stat().st_size:
        raise damaged(path, f"it is missing or empty, but {log.name} is there")
    draft = Path(f"{path}.new")
    for leftover in ("", "-journal", "-wal", "-shm"):
        Path(f"{draft}{leftover}").unlink(missing_ok=True)
    with closing(sqlite3.connect(draft)) as database:
        database.executescript(f"BEGIN; {SCHEMA} COMMIT; PRAGMA journal_mode = WAL;")
    draft.replace(path)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def open_to_read(path: Path) -> sqlite3.Connection:
    """A connection that cannot change the file, once the file is known to be sound."""
    database = sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)
    try:
        _check(database, path)
    except BaseException:
        database.close()
        raise
    return database


def open_to_write(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(path, timeout=1.0)
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("PRAGMA synchronous = FULL")  # a commit survives a power cut, too
    database.execute("PRAGMA journal_size_limit = 8388608")
    return database


def _check(database: sqlite3.Connection, path: Path) -> None:
    try:
        (application,) = database.execute("PRAGMA application_id").fetchone()
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if application != _APPLICATION_ID:
            raise JournalError(f"{path} is a database, but not a journal; give another --journal")
        if version > FORMAT_VERSION:
            raise JournalError(
                f"journal {path} has format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}; upgrade done_cpta_ros, or give another --journal"
            )
        (verdict,) = database.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.OperationalError:
        raise  # the machine's trouble, not the file's
    except sqlite3.DatabaseError as error:
        raise damaged(path, error) from None
    if verdict != "ok":
        raise damaged(path, " ".join(verdict.split()))
