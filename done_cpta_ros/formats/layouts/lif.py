"""Reads a layout in VDMA's Layout Interchange Format."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from done_cpta_ros.floor.lanes.graph import Lane, LaneGraph
from done_cpta_ros.formats.layouts.draft import (
    Draft,
    Reading,
    choose,
    listed_under,
    node_name,
    point_of,
    speed_of,
)
from done_cpta_ros.formats.layouts.nurbs import curve_points
from done_cpta_ros.formats.strict_yaml import Entry

Fields = Mapping[str, Entry]

_OF_NODES, _OF_EDGES = "vehicleTypeNodeProperties", "vehicleTypeEdgeProperties"
_TURNS = ("rotationAtStartNodeAllowed", "rotationAtEndNodeAllowed")
_UNSUPPORTED = {
    "actions": "actions in the layout are not carried out",
    "theta": "a robot's heading at a node is not kept",
    "maxRotationSpeed": "limits on the speed of turning are ignored",
    "minHeight": "limits on height are ignored",
    "maxHeight": "limits on height are ignored",
}
_PROPERTIES = (
    *("maxSpeed", "trajectory", "loadRestriction", "vehicleOrientation", "orientationType"),
    *_TURNS,
    *_UNSUPPORTED,
)


def read_lif(root: Entry, reading: Reading) -> LaneGraph:
    draft = Draft()
    nodes, edges = _one_level(draft, root, reading.level)
    by_type = [_by_type(edge, _OF_EDGES) for edge in edges]
    types = list(dict.fromkeys(kind for properties in by_type for kind in properties))
    if reading.vehicle_type or any(0 < len(properties) < len(types) for properties in by_type):
        types = [choose(root, "vehicle_type", reading.vehicle_type, types)]
    for node in nodes:
        _add_node(draft, node, types)
    for edge, properties in zip(edges, by_type, strict=True):
        _add_edge(draft, edge, [properties[kind] for kind in types if kind in properties])
    return draft.graph(root)


def _one_level(draft: Draft, root: Entry, wanted: str) -> tuple[list[Entry], list[Entry]]:
    """The nodes and edges of all layouts on one level. A level goes by its id, or by its map's."""
    levels: dict[str, list[Entry]] = {}
    edges = []
    for entry in root.fields(["layouts"], others=True)["layouts"].sequence():
        layout = entry.fields([], ["layoutLevelId", "nodes", "edges", "stations"], others=True)
        edges += listed_under(layout, "edges")
        for node in listed_under(layout, "nodes"):
            own = node.fields([], ["mapId"], others=True)
            level = layout.get("layoutLevelId") or own.get("mapId")
            levels.setdefault(level.text() if level else "-", []).append(node)
        for station in listed_under(layout, "stations"):
            name = station.fields(["stationId"], others=True)["stationId"].text()
            draft.note("stations count only if the site file lists them", name)
    nodes = levels.pop(choose(root, "level", wanted, levels), [])
    for name, others in levels.items():
        draft.note("other levels, and the edges to them, are left out", name)
        for node in others:
            draft.add_node(node_name(node.fields(["nodeId"], others=True)["nodeId"]), node, None)
    return nodes, edges


def _by_type(entry: Entry, key: str) -> dict[str, Fields]:
    items = listed_under(entry.fields([], [key], others=True), key)
    found = (item.fields(["vehicleTypeId"], _PROPERTIES, others=True) for item in items)
    return {fields["vehicleTypeId"].text(): fields for fields in found}


def _add_node(draft: Draft, node: Entry, types: Sequence[str]) -> None:
    fields = node.fields(["nodeId", "nodePosition"], others=True)
    name = node_name(fields["nodeId"])
    position = fields["nodePosition"].fields(["x", "y"], others=True)
    properties = _by_type(node, _OF_NODES)
    if properties and not properties.keys() >= set(types):
        draft.note("nodes that a vehicle type may not use are left out", name)
        return draft.add_node(name, node, None)
    draft.add_node(name, node, point_of(position["x"], position["y"]))
    for kind in types:
        draft.note_keys(properties.get(kind, {}), _UNSUPPORTED, name)


def _add_edge(draft: Draft, edge: Entry, properties: Sequence[Fields]) -> None:
    """`properties` has those of each vehicle type that is to use it."""
    fields = edge.fields(["startNodeId", "endNodeId"], ["edgeId", _OF_EDGES], others=True)
    start, end = fields["startNodeId"], fields["endNodeId"]
    name = fields["edgeId"].text() if "edgeId" in fields else f"{start.text()} to {end.text()}"
    if not (ends := draft.ends(start, end)):
        return
    if not properties and _OF_EDGES in fields:
        return draft.note("edges that the vehicle type may not use are left out", name)
    speed = min((speed_of(each, "maxSpeed") for each in properties), default=math.inf)
    curves = [curve_points(each["trajectory"]) for each in properties if "trajectory" in each]
    if any(curve != curves[0] for curve in curves):
        draft.note("where vehicle types have different curves, the first one's counts", name)
    draft.add_lane(Lane(*ends, speed), name, edge, curves[0] if curves else ())
    for each in properties:
        draft.note_keys(each, _UNSUPPORTED, name)
        _note_rules(draft, each, name)


def _note_rules(draft: Draft, fields: Fields, name: str) -> None:
    """Those rules that ask for more than driving forwards and turning on the spot."""
    fixed = "orientationType" in fields and fields["orientationType"].text().upper() == "GLOBAL"
    if "vehicleOrientation" in fields and (fixed or fields["vehicleOrientation"].number()):
        draft.note("robots drive forwards, whatever an edge's orientation", name)
    if any(key in fields and fields[key].text().upper() != "BOTH" for key in _TURNS):
        draft.note("robots turn either way at any node, whatever an edge allows", name)
    if "loadRestriction" in fields:
        loads = fields["loadRestriction"].fields(
            [], ["loaded", "unloaded", "loadSetNames"], others=True
        )
        barred = any(key in loads and not loads[key].boolean() for key in ("loaded", "unloaded"))
        if barred or listed_under(loads, "loadSetNames"):
            draft.note("load restrictions are ignored", name)
