"""Reads an Open-RMF nav graph."""

from __future__ import annotations

from done_cpta_ros.floor.lanes.graph import Lane, LaneGraph
from done_cpta_ros.formats.layouts.draft import (
    Draft,
    Reading,
    choose,
    items_of,
    listed_under,
    point_of,
    speed_of,
)
from done_cpta_ros.formats.strict_yaml import Entry

_REFUGES = ("is_parking_spot", "is_holding_point")
_LIFTS = "lifts are not supported, and their lanes are left out"
_UNSUPPORTED = {
    "door_name": "doors are not opened, so these must stand open",
    "dock_name": "docking manoeuvres are not started",
    "mutex": "mutex groups are ignored",
}


def read_nav_graph(root: Entry, reading: Reading) -> LaneGraph:
    levels = root.fields(["levels"], others=True)["levels"].named()
    parts = {name: _parts(level) for name, level in levels.items()}
    driven = [name for name in levels if listed_under(parts[name], "lanes")]
    chosen = choose(root, "level", reading.level, driven)
    draft = Draft()
    for name in driven:
        if name != chosen:
            draft.note("other levels are left out", name)
    for index, vertex in enumerate(listed_under(parts.get(chosen, {}), "vertices")):
        _add_vertex(draft, str(index), vertex)
    for lane in listed_under(parts.get(chosen, {}), "lanes"):
        _add_lane(draft, lane)
    return draft.graph(root)


def _parts(level: Entry) -> dict[str, Entry]:
    parts = level.fields([], ["vertices", "lanes", "drawing", "walls", "floors"], others=True)
    if parts.keys() - {"vertices", "lanes"}:
        raise level.error(
            "this is the traffic editor's building file, not a nav graph; make one from it with "
            "`building_map_generator nav`"
        )
    return parts


def _add_vertex(draft: Draft, index: str, vertex: Entry) -> None:
    x, y, *rest = items_of(vertex, 2, "[x, y, {options}]")
    flags = (*_REFUGES, "is_charger", "is_passthrough_point")
    options = _options(rest, "name", "lift", *flags)
    name = options["name"].text() if "name" in options else f"vertex {index}"
    given = {flag for flag in flags if flag in options and options[flag].boolean()}
    if "lift" in options:
        draft.note(_LIFTS, options["lift"].text())
    if "is_charger" in given:
        draft.note("chargers count only if the site file lists them", name)
    if "is_passthrough_point" in given:
        draft.note("robots may stop at passthrough points", name)
    point = None if "lift" in options else point_of(x, y)
    draft.add_node(index, vertex, point, refuge=not given.isdisjoint(_REFUGES))
    _note_unsupported(draft, options)


def _add_lane(draft: Draft, lane: Entry) -> None:
    start, end, *rest = items_of(lane, 2, "[from, to, {options}]")
    options = _options(rest, "speed_limit", "orientation_constraint", "demo_mock_lift_name")
    name = f"{start.text()} to {end.text()}"
    if "demo_mock_lift_name" in options:
        draft.note(_LIFTS, options["demo_mock_lift_name"].text())
    elif ends := draft.ends(start, end):
        draft.add_lane(Lane(*ends, speed_of(options, "speed_limit")), name, lane)
    facing = options.get("orientation_constraint")
    if facing and facing.text() != "forward":
        draft.note("robots drive forwards, whatever a lane's orientation", name)
    _note_unsupported(draft, options)


def _options(rest: list[Entry], *keys: str) -> dict[str, Entry]:
    """The traffic editor writes an option that is not set as an empty text."""
    options = rest[0].fields([], [*keys, *_UNSUPPORTED], others=True) if rest else {}
    return {key: entry for key, entry in options.items() if entry.node.value}


def _note_unsupported(draft: Draft, options: dict[str, Entry]) -> None:
    for key, what in _UNSUPPORTED.items():
        if key in options:
            draft.note(what, options[key].text())
