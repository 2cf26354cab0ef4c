"""Reads a site file."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Mapping
from pathlib import Path

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.areas import MAX_AREAS, Area, walled
from done_cpta_ros.floor.lanes.ground import ground_of
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.travel import Euclidean, Manhattan, Point, Travel
from done_cpta_ros.formats.exports.options import format_from_yaml
from done_cpta_ros.formats.problems import each, tolerated
from done_cpta_ros.formats.site_lanes import read_area, with_lanes
from done_cpta_ros.formats.site_values import (
    Readers,
    check_robot_name,
    frame_name,
    label,
    place_fields,
    read_all,
    read_pose,
    read_sound,
    standing_pose,
    tags,
    topic_name,
)
from done_cpta_ros.formats.site_vda5050 import check_vehicles, read_vda5050
from done_cpta_ros.formats.strict_yaml import Entry, load_yaml
from done_cpta_ros.formats.text import MEGABYTE, FilePath, quoted
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec
from done_cpta_ros.model.wiring import Frames, Topics

VERSION = 1
MAX_SITE_BYTES = 16 * MEGABYTE
MAX_ENTRIES = {
    "stations": 1_000,
    "robots": 2_000,
    "chargers": 2_000,
    "parking": 2_000,
    "locations": 100_000,
    "areas": MAX_AREAS,
}
MAX_SECONDS = 7 * 86400.0
DEFAULT_SNAP_TOLERANCE = 1.0

_TRAVELS: dict[str, Callable[[], Travel]] = {"manhattan": Manhattan, "euclidean": Euclidean}

# The keys that stand for a field of the same name. One that is left out keeps the field's default.
_SITE: Readers = {
    "name": lambda entry: label(entry, entry.text()),
    "frame": frame_name,
    "pick_time": lambda entry: entry.number(0, MAX_SECONDS),
    "one_order_one_station": Entry.boolean,
    "order_format": format_from_yaml,
}
_OF_THE_FLOOR = ("travel", "snap_tolerance", "map_yaw", "lanes")
_STATION: Readers = {
    "unload_time": lambda entry: entry.number(0, MAX_SECONDS),
    "docks": lambda entry: entry.integer(0, MAX_ENTRIES["robots"]),
}
_STATION_KEYS = (*_STATION, "berths")
_ROBOT: Readers = {
    "capacity": lambda entry: entry.number(above=0),
    "speed": lambda entry: entry.number(above=0),
    "acceleration": lambda entry: entry.number(above=0),
    "turn_rate": lambda entry: entry.number(above=0),
    "slots": lambda entry: entry.integer(1, 1_000_000),
    "tags": tags,
    "model": lambda entry: label(entry, entry.text()),
    "radius": lambda entry: entry.number(0, 100),
    "deviation": lambda entry: entry.number(0.03, 10),
    "arrival_tolerance": lambda entry: entry.number(0, 100),
    "topics": lambda entry: Topics(
        **{key: topic_name(name) for key, name in entry.fields([], Topics._fields).items()}
    ),
    "frames": lambda entry: Frames(
        **{key: frame_name(name) for key, name in entry.fields([], Frames._fields).items()}
    ),
    "vda5050": read_vda5050,
    "battery": lambda entry: Battery(
        **read_all(entry.fields(["range", "charge_time"], ["level"]), _BATTERY)
    ),
}
_BATTERY: Readers = {
    "range": lambda entry: entry.number(above=0),
    "charge_time": lambda entry: entry.number(high=MAX_SECONDS, above=0),
    "level": lambda entry: entry.number(0, 1),
}


def load_site(path: FilePath) -> Site:
    """Read a site file, or raise InputError with the line and the cause."""
    return site_from(top_keys(path), path)


def top_keys(path: FilePath) -> dict[str, Entry]:
    root = load_yaml(path, MAX_SITE_BYTES)
    _check_version(root)
    return root.fields(["stations"], [*_SITE, *MAX_ENTRIES, *_OF_THE_FLOOR, "version"])


def site_from(top: Mapping[str, Entry], path: FilePath) -> Site:
    stations = _section(top, "stations")
    if not stations:
        raise top["stations"].error("a site needs at least one station")
    robots = each(_section(top, "robots"), _robot_fields)
    areas = each(_section(top, "areas"), read_area)
    floor: OccupancyMap | None = None
    travel: Travel = Manhattan()
    with tolerated():
        floor, travel = _travel(top, Path(path).parent, stations, robots, areas)

    def places(section: str) -> dict[str, Pose]:
        return each(_section(top, section), lambda entry: standing_pose(entry, travel))

    locations = each(_section(top, "locations"), _location)
    site = Site(
        stations=each(stations, lambda entry: _station(entry, travel)),
        robots=each(robots, lambda fields: _robot(fields, travel)),
        travel=travel,
        floor=floor,
        locations={name: pose for name, (pose, _) in locations.items()},
        needs={name: needs for name, (_, needs) in locations.items() if needs},
        chargers=places("chargers"),
        parking=places("parking"),
        areas=areas,
        path=Path(path).absolute(),
        **{"name": Path(path).stem, **read_sound(top, _SITE)},
    )
    check_vehicles(site.robots, _section(top, "robots"))
    with tolerated():
        site = with_lanes(site, top, Path(path).parent)
    return site


def start_on_floor(top: Mapping[str, Entry], path: FilePath, robot: str) -> Pose:
    """That robot's start as `site_from` gives it, without placing anything else."""
    robots = each(_section(top, "robots"), _robot_fields)
    areas = each(_section(top, "areas"), read_area)
    _, travel = _travel(top, Path(path).parent, _section(top, "stations"), robots, areas)
    return _robot(robots[robot], travel).start


def _check_version(root: Entry) -> None:
    """Comes before the other keys are checked, since a newer file has keys unknown here."""
    for key, entry in root.named().items():
        if key.lower() == "version" and not entry.empty and entry.integer(1) > VERSION:
            raise entry.error(
                f"this is a version {entry.text()} site file, and this release of done_cpta_ros "
                f"reads version {VERSION}; upgrade it"
            )


def _section(top: Mapping[str, Entry], key: str) -> dict[str, Entry]:
    entries = each({key: top[key]} if key in top else {}, Entry.named).get(key, {})
    if len(entries) > MAX_ENTRIES[key]:
        raise top[key].error(f"there are {len(entries)}; the limit is {MAX_ENTRIES[key]}")
    return {name: entries[name] for name in each(entries, lambda e: label(e, e.keys[-1]))}


def _location(entry: Entry) -> tuple[Pose, frozenset[str]]:
    needs = place_fields(entry, "needs").get("needs")
    return read_pose(entry, "needs"), tags(needs) if needs else frozenset()


def _station(entry: Entry, travel: Travel) -> StationSpec:
    fields = place_fields(entry, *_STATION_KEYS)
    values, pose = read_sound(fields, _STATION), standing_pose(entry, travel, *_STATION_KEYS)
    berths = _berths(fields["berths"], travel, pose.yaw) if "berths" in fields else ()
    if berths and values.get("docks", len(berths)) != len(berths):
        raise fields["docks"].error(
            f"it is {values['docks']}, but berths lists {len(berths)}; leave docks out"
        )
    return StationSpec(pose, berths=berths, **values)


def _berths(entry: Entry, travel: Travel, yaw: float) -> tuple[Pose, ...]:
    """A berth without a `yaw` has its station's."""
    items = entry.sequence()
    if len(items) > MAX_ENTRIES["robots"]:
        raise entry.error(f"there are {len(items)}; the limit is {MAX_ENTRIES['robots']}")
    berths: dict[Point, Pose] = {}
    for item in items:
        pose = standing_pose(item, travel)
        if pose.point in berths:
            raise item.error("an earlier berth is on the same spot")
        berths[pose.point] = pose if "yaw" in place_fields(item) else pose._replace(yaw=yaw)
    return tuple(berths.values())


def _robot_fields(entry: Entry) -> dict[str, Entry]:
    with tolerated():
        check_robot_name(entry.keys[-1], entry)
    required = ["capacity", "speed"]
    return entry.fields(required, ["start", *(key for key in _ROBOT if key not in required)])


def _robot(fields: Mapping[str, Entry], travel: Travel) -> RobotSpec:
    own = travel.for_radius(_radius(fields))
    return RobotSpec(
        **read_all(fields, {**_ROBOT, "start": lambda entry: standing_pose(entry, own)})
    )


def _radius(fields: Mapping[str, Entry]) -> float:
    return float(read_sound(fields, _ROBOT).get("radius", RobotSpec.radius))


def _turns(entry: Entry) -> bool:
    if entry.text().lower() not in ("apply", "ignore"):
        raise entry.error(f"expected apply or ignore, found {quoted(entry.text())}")
    return entry.text().lower() == "apply"


def _travel(
    top: Mapping[str, Entry],
    folder: Path,
    stations: Mapping[str, Entry],
    robots: Mapping[str, Mapping[str, Entry]],
    areas: Mapping[str, Area],
) -> tuple[OccupancyMap | None, Travel]:
    values = read_sound(
        top, {"snap_tolerance": lambda entry: entry.number(0, 100), "map_yaw": _turns}
    )
    tolerance = values.get("snap_tolerance", DEFAULT_SNAP_TOLERANCE)
    if "travel" not in top:
        return None, Manhattan()
    entry = top["travel"]
    kind = entry.text()
    if kind.lower() in _TRAVELS:
        return None, _TRAVELS[kind.lower()]()
    if not kind.lower().endswith((".yaml", ".yml")):
        close = difflib.get_close_matches(kind.lower()[:100], _TRAVELS, n=1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise entry.error(f"{quoted(kind)} is not manhattan, euclidean or a map's .yaml{hint}")

    # Only a site with a map pays for loading Pillow, and only one without lanes for SciPy.
    from done_cpta_ros.formats.maps import load_map

    radii = set(map(_radius, robots.values())) or {RobotSpec.radius}
    anchors = list(
        each(stations, lambda station: read_pose(station, *_STATION_KEYS).point).values()
    )
    try:
        floor = load_map(folder / kind.replace("\\", "/"), values.get("map_yaw"))
        drivable = walled(floor, areas.values())
        if "lanes" in top:
            return floor, ground_of(drivable, radii, tolerance, anchors)
        from done_cpta_ros.floor.sizes import travel_on

        return floor, travel_on(drivable, radii, tolerance, anchors)
    except InputError as error:
        raise entry.error(str(error)) from None
