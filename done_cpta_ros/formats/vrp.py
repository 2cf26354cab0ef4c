"""Reads the paper's instances, with their .rbt robot files, and CVRPLIB's."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Euclidean, Manhattan, Point, Travel
from done_cpta_ros.formats.text import MEGABYTE, FilePath, quoted
from done_cpta_ros.formats.vrp_sections import Line, SectionFile
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station

MAX_INSTANCE_BYTES = 32 * MEGABYTE
MAX_COUNTS = {"DIMENSION": 200_000, "N_ROBOTS": 5_000, "N_DEPOTS": 1_000}
MAX_COORDINATE = 1e12
CAPACITY_KEY, SPEED_KEY = "LOAD_CAPACITY_(KG)", "LINEAR_SPEED_LOADED_(M/S)"

_TRAVELS: dict[str, Callable[[], Travel]] = {
    "MANHATTAN_TIME": Manhattan,
    "MAN_2D": Manhattan,
    "EUC_2D": Euclidean,
}
_SECTIONS = ("NODE_COORD_SECTION", "DEMAND_SECTION", "ROBOT_SECTION", "DEPOT_SECTION")
_FLEET_IN_NAME = re.compile(r"-k(\d{1,9})(?!\d)", re.IGNORECASE)

Rows = dict[str, tuple[int, list[str]]]  # by id: the line's number and its other cells


def read_instance(path: FilePath, robots: int | None = None) -> Problem:
    """Read a .vrp file, or raise InputError with the line and the cause.

    `robots` is the fleet size for a CVRPLIB file, in place of the one in its name.
    """
    file = SectionFile(path, MAX_INSTANCE_BYTES)
    travel = _travel(file)
    points = _points(file, _rows(file, "NODE_COORD_SECTION", "DIMENSION", "number x y"))
    nodes = _nodes(file, points)
    for name, section in file.sections.items():
        if name not in _SECTIONS:
            raise file.error(section.row, f"{name} is not supported")
    if "N_ROBOTS" not in file.keys and "ROBOT_SECTION" not in file.sections:
        return _cvrplib(file, nodes, travel, robots)
    if robots is not None:
        raise InputError(f"{file.name}: it lists its own robots, so a fleet size cannot be given")

    fleet = _robots(file)
    depots = _points(file, _rows(file, "DEPOT_SECTION", "N_DEPOTS", "number x y"))
    if not file.ended:
        raise file.error(file.last_row, "the file is cut off: it ends without EOF")
    if "1" in nodes and nodes["1"].demand == 0:
        del nodes["1"]  # a placeholder
    stations = [Station(name, *point) for name, point in depots.items()]
    return Problem(list(nodes.values()), fleet, stations, travel)


def _travel(file: SectionFile) -> Travel:
    line = file.key("EDGE_WEIGHT_TYPE")
    if line.text.upper() not in _TRAVELS:
        known = ", ".join(_TRAVELS)
        raise file.error(line.row, f"EDGE_WEIGHT_TYPE {quoted(line.text)} is not one of {known}")
    return _TRAVELS[line.text.upper()]()


def _rows(file: SectionFile, name: str, count_key: str, layout: str) -> Rows:
    """A section whose rows follow `layout`, and are as many as the key says."""
    stated = file.key(count_key)
    count = file.integer(stated.row, count_key, stated.text)
    if not 1 <= count <= MAX_COUNTS[count_key]:
        limit = MAX_COUNTS[count_key]
        raise file.error(stated.row, f"{count_key} is {count}; it must be from 1 to {limit}")
    section, width = file.section(name), len(layout.split())
    if len(section.lines) != count:
        cause = f"{name} has {len(section.lines)} rows, but {count_key} is {count}"
        last = section.lines[-1].row if section.lines else section.row
        if last == file.last_row and len(section.lines) < count:
            raise file.error(last, f"the file is cut off: {cause}")
        raise file.error(section.row, f"{cause} (line {stated.row})")
    rows: Rows = {}
    for line in section.lines:
        cells = line.cells(width if name == "ROBOT_SECTION" else 0)
        if len(cells) != width:
            raise file.error(line.row, f"{quoted(line.text)} is not a row of {name}: {layout}")
        number = str(file.integer(line.row, "number", cells[0]))
        if number in rows:
            raise file.error(line.row, f"number {number} is on line {rows[number][0]} too")
        rows[number] = (line.row, cells[1:])
    return rows


def _points(file: SectionFile, rows: Rows) -> dict[str, Point]:
    points = {}
    for name, (row, cells) in rows.items():
        x, y = points[name] = (file.number(row, "x", cells[0]), file.number(row, "y", cells[1]))
        if max(abs(x), abs(y)) > MAX_COORDINATE:
            raise file.error(row, f"({x:g}, {y:g}) is beyond the limit of {MAX_COORDINATE:g}")
    return points


def _nodes(file: SectionFile, points: dict[str, Point]) -> dict[str, Pick]:
    demands = {}
    for name, (row, cells) in _rows(file, "DEMAND_SECTION", "DIMENSION", "number demand").items():
        if name not in points:
            raise file.error(row, f"node {name} is not in NODE_COORD_SECTION")
        demands[name] = file.number(row, "demand", cells[0])
        if demands[name] < 0:
            raise file.error(row, f"demand is {cells[0]}; it must not be negative")
    return {name: Pick(name, *point, demands[name]) for name, point in points.items()}


def _robots(file: SectionFile) -> list[Robot]:
    rows = _rows(file, "ROBOT_SECTION", "N_ROBOTS", "number x y model")
    starts = _points(file, rows)
    models: dict[str, tuple[float, float]] = {}
    for row, (*_, model) in rows.values():
        if model not in models:
            models[model] = _model(file, Line(row, model))
    return [Robot(name, *models[cells[2]], *starts[name]) for name, (_, cells) in rows.items()]


def _model(file: SectionFile, line: Line) -> tuple[float, float]:
    """Capacity and speed, from `GEN <capacity>` or from the path of a .rbt file."""
    first, *rest = line.cells(2)
    if first.upper() == "GEN":
        return file.positive(line.row, "capacity", "".join(rest)), 1.0
    path = Path(file.name).parent / line.text.strip('"').replace("\\", "/")
    try:
        spec = SectionFile(path, MEGABYTE)
        return spec.amount(CAPACITY_KEY), spec.amount(SPEED_KEY)
    except InputError as error:
        raise file.error(line.row, f"robot file {error}") from None


def _cvrplib(
    file: SectionFile, nodes: dict[str, Pick], travel: Travel, robots: int | None
) -> Problem:
    capacity = file.amount("CAPACITY")
    for limit in ("DISTANCE", "SERVICE_TIME"):
        if limit in file.keys and file.number(file.keys[limit].row, limit, file.keys[limit].text):
            raise file.error(file.keys[limit].row, f"{limit} is not supported")
    section = file.section("DEPOT_SECTION")
    cells = [(line.row, cell) for line in section.lines for cell in line.cells()]
    if cells and cells[-1][1] == "-1":
        cells.pop()
    elif not file.ended:
        raise file.error(file.last_row, "the file is cut off: it ends without -1 or EOF")
    stations = []
    for row, cell in cells:
        if (node := nodes.pop(str(file.integer(row, "depot", cell)), None)) is None:
            raise file.error(row, f"depot {cell} is not a node, or is listed twice")
        stations.append(Station(node.id, node.x, node.y))
    if not stations:
        raise file.error(section.row, "DEPOT_SECTION names no depot")

    size = _fleet_size(file) if robots is None else robots
    if not 1 <= size <= (most := MAX_COUNTS["N_ROBOTS"]):
        raise InputError(f"{file.name}: the fleet size is {size}; it must be from 1 to {most}")
    starts = (stations[index % len(stations)] for index in range(size))
    fleet = [Robot(str(n), capacity, 1.0, start.x, start.y) for n, start in enumerate(starts, 1)]
    return Problem(list(nodes.values()), fleet, stations, travel)


def _fleet_size(file: SectionFile) -> int:
    if line := file.keys.get("VEHICLES"):
        return file.integer(line.row, "VEHICLES", line.text)
    for name in (file.keys["NAME"].text if "NAME" in file.keys else "", Path(file.name).stem):
        if match := _FLEET_IN_NAME.search(name):
            return int(match[1])
    raise InputError(
        f"{file.name}: its name holds no fleet size, as X-n101-k25 does; give one with --robots"
    )
