"""A lane graph while it is being read, with a list of what had to be passed over."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.graph import MAX_POINTS, Lane, LaneGraph
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.formats.strict_yaml import Entry
from done_cpta_ros.formats.text import listed, quoted
from done_cpta_ros.model.orders import MAX_COORDINATE

MAX_LINE_POINTS = 200
NEAR = 0.1  # metres by which a drawn line may miss its node, or a straight piece its curve


@dataclass(frozen=True)
class Reading:
    """What the site says of how to read its lane file."""

    level: str = ""
    vehicle_type: str = ""
    top_speed: float = 1.0  # what a speed limit in percent is a share of
    frame: str = "map"


class Draft:
    """Nodes go by the names that the file gives them. One that is None is left out."""

    def __init__(self) -> None:
        self._nodes: dict[str, int | None] = {}
        self._points: list[Point] = []
        self._bends: dict[Point, int] = {}
        self._lanes: dict[tuple[int, int], Lane] = {}
        self._refuges: list[int] = []
        self._notes: dict[str, dict[str, None]] = {}

    def add_node(self, name: str, entry: Entry, point: Point | None, refuge: bool = False) -> None:
        if name in self._nodes:
            raise entry.error(f"an earlier node has the id {quoted(name)} too")
        self._nodes[name] = index = None if point is None else self._add_point(point, entry)
        if refuge and index is not None:
            self._refuges.append(index)

    def ends(self, start: Entry, end: Entry) -> tuple[int, int] | None:
        """The points of two nodes, or None if one is left out."""
        for entry in (start, end):
            if node_name(entry) not in self._nodes:
                raise entry.error(f"there is no node {quoted(entry.text())}")
        first, last = self._nodes[node_name(start)], self._nodes[node_name(end)]
        return None if first is None or last is None else (first, last)

    def add_lane(self, lane: Lane, name: str, entry: Entry, line: Sequence[Point] = ()) -> None:
        """A lane that is drawn as a `line` with bends becomes several straight ones."""
        start, end = self._points[lane.start], self._points[lane.end]
        if len(line) > MAX_LINE_POINTS:
            raise entry.error(f"its line has {len(line)} points; the limit is {MAX_LINE_POINTS}")
        bends = _bends([start, *line, end]) if len(line) > 2 else []
        if bends and max(math.dist(start, line[0]), math.dist(end, line[-1])) > NEAR:
            self.note("curves that do not run from node to node are driven straight", name)
            bends = []
        elif bends:
            self.note("curves are driven as straight pieces, with a turn between them", name)
        elif lane.start == lane.end:
            return self.note("lanes from a node to itself are left out", name)
        for bend in bends:
            if bend not in self._bends:  # else the way back has been here
                self._bends[bend] = self._add_point(bend, entry)
        for ends in itertools.pairwise(
            [lane.start, *map(self._bends.__getitem__, bends), lane.end]
        ):
            speed = min(lane.speed, self._lanes.get(ends, lane).speed)
            self._lanes[ends] = lane._replace(start=ends[0], end=ends[1], speed=speed)

    def note(self, what: str, example: str) -> None:
        self._notes.setdefault(what, {})[example] = None

    def note_keys(self, fields: Mapping[str, Entry], notes: Mapping[str, str], name: str) -> None:
        """Give the note of each key that is set."""
        for key, what in notes.items():
            if key in fields and fields[key].node.value:
                self.note(what, name)

    def graph(self, root: Entry) -> LaneGraph:
        notes = tuple(f"{what}: {listed(list(names), 5)}" for what, names in self._notes.items())
        try:
            lanes = tuple(self._lanes.values())
            return LaneGraph(tuple(self._points), lanes, tuple(self._refuges), notes)
        except InputError as error:
            raise root.error("; ".join([str(error), *notes])) from None

    def _add_point(self, point: Point, entry: Entry) -> int:
        if len(self._points) == MAX_POINTS:
            raise entry.error(f"there are more than the limit of {MAX_POINTS} points")
        self._points.append(point)
        return len(self._points) - 1


def node_name(entry: Entry) -> str:
    """An id, which a tool may have written as 7.0 in one place and 7 in another."""
    whole, _, fraction = entry.text().partition(".")
    return whole if whole.isdigit() and fraction == "0" else entry.text()


def point_of(x: Entry, y: Entry) -> Point:
    return x.number(-MAX_COORDINATE, MAX_COORDINATE), y.number(-MAX_COORDINATE, MAX_COORDINATE)


def items_of(entry: Entry, least: int, form: str) -> list[Entry]:
    """A list of at least so many values, as `form` shows it."""
    if len(items := entry.sequence()) < least:
        raise entry.error(f"expected {form}")
    return items


def listed_under(fields: Mapping[str, Entry], key: str) -> list[Entry]:
    return fields[key].sequence() if key in fields else []


def speed_of(fields: Mapping[str, Entry], key: str) -> float:
    """Zero stands for no limit, as in Nav2 and Open-RMF."""
    return (fields[key].number(0) if key in fields else 0.0) or math.inf


def choose(root: Entry, key: str, wanted: str, names: Collection[str]) -> str:
    """The one of `names` that the site asks for under `key`, or the only one."""
    if wanted in names or (not wanted and len(names) < 2):
        return wanted or next(iter(names), "")
    what = key.replace("_", " ")
    cause = f"there is no {what} {quoted(wanted)}" if wanted else f"a site has one {what}"
    raise root.error(
        f"{cause}, and this file has {listed(list(names)) or 'none'}; choose in the site file, "
        f"with lanes: {{file: FILE, {key}: NAME}}"
    )


def _bends(line: list[Point]) -> list[Point]:
    """The inner points that keep straight pieces `NEAR` the line (Douglas and Peucker)."""
    kept, spans = [], [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        off = [(_off(line[i], line[first], line[last]), i) for i in range(first + 1, last)]
        distance, farthest = max(off, default=(0.0, 0))
        if distance > NEAR:
            kept.append(farthest)
            spans += [(first, farthest), (farthest, last)]
    return [(round(line[i][0], 6), round(line[i][1], 6)) for i in sorted(kept)]


def _off(point: Point, start: Point, end: Point) -> float:
    """How far a point is from a straight piece."""
    along, to = complex(*end) - complex(*start), complex(*point) - complex(*start)
    share = min(max((to / along).real, 0.0), 1.0) if along else 0.0
    return abs(to - share * along)
