"""Reads the `vda5050` key of a site file's robots."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping
from typing import Any

from done_cpta_ros.formats.problems import report
from done_cpta_ros.formats.strict_yaml import Entry
from done_cpta_ros.formats.text import quoted
from done_cpta_ros.model.orders import MAX_NAME_LENGTH
from done_cpta_ros.model.site import RobotSpec
from done_cpta_ros.model.vda5050 import Vda5050

_JSON_WORD = re.compile(r"true|false|-?(0|[1-9]\d{0,17})(\.\d+)?([eE][+-]?\d+)?", re.ASCII)


def read_vda5050(entry: Entry) -> Vda5050:
    readers: dict[str, Any] = {
        "manufacturer": _topic_level,
        "serial": _topic_level,
        "version": _version,
        "map": Entry.text,
        "interface": _topic_level,
        **dict.fromkeys(("pick", "drop", "charge"), _parameters),
    }
    fields = entry.fields(list(readers)[:2], list(readers)[2:])
    return Vda5050(**{key: readers[key](value) for key, value in fields.items()})


def check_vehicles(robots: Mapping[str, RobotSpec], entries: Mapping[str, Entry]) -> None:
    """Two robots on one topic would be one vehicle with two masters."""
    owners: dict[str, str] = {}
    for name, robot in robots.items():
        if robot.vda5050 is None:
            continue
        if (owner := owners.setdefault(robot.vda5050.topic(""), name)) != name:
            report(entries[name].error(f"it has the same manufacturer and serial as {owner}"))
        if robot.arrival_tolerance:
            report(entries[name].error("a vehicle reports its stops; leave arrival_tolerance out"))


def _topic_level(entry: Entry) -> str:
    name = entry.text()
    if not (0 < len(name) <= MAX_NAME_LENGTH and name.isprintable()) or set(name) & set("/+#$"):
        raise entry.error(
            f"{quoted(name)} would change an MQTT topic: it takes 1 to {MAX_NAME_LENGTH} "
            "printable characters, and none of / + # $"
        )
    return name


def _version(entry: Entry) -> str:
    if not (found := re.fullmatch(r"(2\.0|2\.1|3\.0)(\.\d{1,3})?", entry.text(), re.ASCII)):
        raise entry.error(f"{quoted(entry.text())} is not one of 2.0.0, 2.1.0 and 3.0.0")
    return found[1] + (found[2] or ".0")


def _parameters(entry: Entry) -> dict[str, object]:
    return {key: _value(value) for key, value in entry.named().items()}


def _value(entry: Entry) -> object:
    """What JSON would read as a number or a boolean is one, unless it is in quotes."""
    if isinstance(entry.node.value, list):
        return [_value(item) for item in entry.sequence()]
    if isinstance(entry.node.value, dict):
        return _parameters(entry)
    word = entry.text()
    if not (entry.node.plain and _JSON_WORD.fullmatch(word)):
        return word
    if not math.isfinite(value := json.loads(word)):
        raise entry.error(f"{quoted(word)} is too large for a number; put it in quotes")
    return value
