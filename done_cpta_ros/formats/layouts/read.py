"""Reads a file of lanes, in whichever format its content shows."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.graph import LaneGraph
from done_cpta_ros.formats.layouts.draft import Reading
from done_cpta_ros.formats.layouts.json_tree import parse_json
from done_cpta_ros.formats.layouts.lif import read_lif
from done_cpta_ros.formats.layouts.nav_graph import read_nav_graph
from done_cpta_ros.formats.layouts.route_graph import read_route_graph
from done_cpta_ros.formats.problems import warn
from done_cpta_ros.formats.strict_yaml import Entry, load_yaml
from done_cpta_ros.formats.text import MEGABYTE, FilePath, read_text
from done_cpta_ros.formats.yaml_tree import parse_yaml

MAX_LAYOUT_BYTES = 64 * MEGABYTE

_READERS = {"features": read_route_graph, "layouts": read_lif, "levels": read_nav_graph}
_JSON = re.compile(r'\s*(/[/*]|\{\s*["/])')  # also with a comment, to refuse it as JSON


def read_lanes(path: FilePath, reading: Reading | None = None) -> LaneGraph:
    """The file's lanes. What is not supported is in their `notes`, and the user is warned of it."""
    name, text = os.fspath(path), read_text(path, MAX_LAYOUT_BYTES)
    root = Entry((parse_json if _JSON.match(text) else parse_yaml)(text, name), name)
    keys = root.fields([], list(_READERS), others=True) if isinstance(root.node.value, dict) else {}
    if len(keys) != 1:
        raise root.error(
            "this is not a Nav2 route graph, a LIF layout or an Open-RMF nav graph, which have "
            "`features`, `layouts` or `levels` at the top"
        )
    graph = _READERS[next(iter(keys))](root, reading or Reading())
    for note in graph.notes:
        warn(f"{name}: {note}")
    return graph


def lanes_of_site(entry: Entry, folder: Path, speeds: Iterable[float], frame: str) -> LaneGraph:
    """The lanes that a site file names, as `FILE` or as `{file, level, vehicle_type}`."""
    path, texts = _choices(entry, folder)
    # A lane has one limit for all, so the slowest robot's share is the one that none exceeds.
    reading = Reading(top_speed=min(speeds, default=Reading.top_speed), frame=frame, **texts)
    try:
        return read_lanes(path, reading)
    except InputError as error:
        raise entry.error(str(error)) from None


def lane_file(site_file: Path) -> Path:
    """Where a site that has lanes from a file reads them."""
    entry = load_yaml(site_file, MAX_LAYOUT_BYTES).fields(["lanes"], others=True)["lanes"]
    return _choices(entry, site_file.parent)[0]


def _choices(entry: Entry, folder: Path) -> tuple[Path, dict[str, str]]:
    choices = {"file": entry}
    if isinstance(entry.node.value, dict):
        choices = entry.fields(["file"], ["level", "vehicle_type"])
    texts = {key: choice.text() for key, choice in choices.items()}
    return folder / texts.pop("file").replace("\\", "/"), texts
