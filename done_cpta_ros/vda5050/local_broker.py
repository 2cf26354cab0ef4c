"""Mosquitto as the demo's broker, for this machine alone."""

from __future__ import annotations

import os
import shutil
import socket
from pathlib import Path

from done_cpta_ros.errors import InputError

_HOST = "127.0.0.1"


def find_mosquitto() -> str | None:
    """Debian puts it where only root's PATH looks."""
    path = os.pathsep.join([os.environ.get("PATH", os.defpath), "/usr/sbin", "/usr/local/sbin"])
    return shutil.which("mosquitto", path=path)


def free_port() -> int:
    with socket.create_server((_HOST, 0)) as server:
        return int(server.getsockname()[1])


def command(folder: Path, port: int) -> list[str]:
    """Writes the settings into `folder`, and gives the command that runs the broker on them."""
    if (program := find_mosquitto()) is None:
        raise InputError("this demo needs an MQTT broker to start: sudo apt install mosquitto")
    settings = folder / "mosquitto.conf"
    # Run by root it would change its user, and then no longer end with its parent.
    settings.write_text(f"user root\nlistener {port} {_HOST}\nallow_anonymous true\n")
    return [program, "-c", str(settings)]
