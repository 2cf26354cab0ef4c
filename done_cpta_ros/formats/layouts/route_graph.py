"""Reads and writes the GeoJSON of Nav2's route server."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import Any

from done_cpta_ros.floor.lanes.graph import Lane, LaneGraph
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.formats.layouts.draft import (
    Draft,
    Reading,
    items_of,
    node_name,
    point_of,
    speed_of,
)
from done_cpta_ros.formats.strict_yaml import Entry
from done_cpta_ros.formats.text import quoted

_LINES = ("LineString", "MultiLineString")
_NO_PERCENTAGE = 3.0  # a speed_limit up to this was hardly meant as one
_UNSUPPORTED = {
    "operations": "operations, such as opening a door, are not carried out",
    "cost": "costs and penalties are ignored",
    "penalty": "costs and penalties are ignored",
}


def read_route_graph(root: Entry, reading: Reading) -> LaneGraph:
    draft, edges = Draft(), []
    for feature in root.fields(["features"], others=True)["features"].sequence():
        parts = feature.fields(["geometry", "properties"], others=True)
        geometry = parts["geometry"].fields([], ["type", "coordinates"], others=True)
        kind = geometry["type"].text() if "type" in geometry else "none"
        if kind == "Point":
            _add_node(draft, parts, reading.frame)
        elif kind in _LINES:
            edges.append((parts["properties"], _line(geometry)))
        else:
            draft.note("features that are neither points nor lines are ignored", kind)
    for properties, line in edges:
        _add_edge(draft, properties, line, reading.top_speed)
    return draft.graph(root)


def route_graph_text(graph: LaneGraph, frame: str) -> str:
    """A file that Nav2 loads, and that reads back as the same graph. Each feature has a line."""
    refuges = set(graph.refuges)
    features = [
        _feature("Point", point, {"id": index, "frame": frame}, {"refuge": index in refuges})
        for index, point in enumerate(graph.points)
    ]
    for index, lane in enumerate(graph.lanes, start=len(features)):
        properties = {"id": index, "startid": int(lane.start), "endid": int(lane.end)}
        limit = float(lane.speed) if lane.speed < math.inf else None
        metadata = {"abs_speed_limit": limit, "against": bool(lane.against)}
        features.append(_feature("LineString", graph.ends(lane), properties, metadata))
    body = ",\n".join(features)
    return f'{{"type": "FeatureCollection", "name": "lanes", "features": [\n{body}\n]}}\n'


def _feature(kind: str, place: object, properties: dict[str, Any], metadata: dict[str, Any]) -> str:
    if given := {key: value for key, value in metadata.items() if value}:
        properties = {**properties, "metadata": given}
    geometry = {"type": kind, "coordinates": place}
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    return json.dumps(feature, default=float)


def _add_node(draft: Draft, parts: Mapping[str, Entry], frame: str) -> None:
    fields = _fields(parts["properties"], ["id"], ["frame", "refuge"])
    name = node_name(fields["id"])
    if "frame" in fields and fields["frame"].text().lstrip("/") not in ("", frame):
        raise fields["frame"].error(
            f"the node is in {quoted(fields['frame'].text())}, but the site's frame is "
            f"{quoted(frame)}, and no transform is applied"
        )
    point = _position(parts["geometry"].fields(["coordinates"], others=True)["coordinates"])
    draft.add_node(name, fields["id"], point, "refuge" in fields and fields["refuge"].boolean())
    draft.note_keys(fields, _UNSUPPORTED, f"node {name}")


def _add_edge(draft: Draft, properties: Entry, line: list[Point], top_speed: float) -> None:
    own = ["id", "speed_limit", "abs_speed_limit", "against"]
    fields = _fields(properties, ["startid", "endid"], own)
    start, end = fields["startid"], fields["endid"]
    name = f"edge {fields['id'].text()}" if "id" in fields else f"{start.text()} to {end.text()}"
    speed = speed_of(fields, "abs_speed_limit")
    if (percent := speed_of(fields, "speed_limit")) <= _NO_PERCENTAGE:
        # Nav2's own sample graph has 0.85 for a share.
        speed = min(speed, percent, percent * top_speed)
        draft.note(
            f"Nav2's speed_limit is in percent, but one up to {_NO_PERCENTAGE:g} is kept both as "
            "m/s and as a share of the top speed; write abs_speed_limit for m/s",
            name,
        )
    elif percent < 100:
        speed = min(speed, percent / 100 * top_speed)
    if ends := draft.ends(start, end):
        against = "against" in fields and fields["against"].boolean()
        draft.add_lane(Lane(*ends, speed, against), name, properties, line)
    draft.note_keys(fields, _UNSUPPORTED, name)


def _fields(properties: Entry, required: list[str], optional: list[str]) -> dict[str, Entry]:
    """A feature's properties and metadata together, as a GIS editor may have flattened them."""
    optional = [*optional, *_UNSUPPORTED]
    fields = properties.fields(required, [*optional, "metadata"], others=True)
    if "metadata" in fields:
        return fields["metadata"].fields([], optional, others=True) | fields
    return fields


def _line(geometry: Mapping[str, Entry]) -> list[Point]:
    if "coordinates" not in geometry:
        return []
    # Nav2 never looks at these, so files mix up the depths of the two kinds of line.
    positions = geometry["coordinates"].sequence()
    if positions and not any(isinstance(v.node.value, str) for v in positions[0].sequence()):
        positions = [position for line in positions for position in line.sequence()]
    return [_position(position) for position in positions]


def _position(entry: Entry) -> Point:
    return point_of(*items_of(entry, 2, "[x, y]")[:2])
