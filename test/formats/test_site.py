from dataclasses import replace

import pytest
from PIL import Image

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Euclidean, Manhattan
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec

LEAST = "stations:\n  dock: {x: 1, y: 1}\n"
FULL = """version: 1
name: Süd
frame: floor_2
travel: euclidean
pick_time: 2.5
one_order_one_station: false
stations:
  no: {x: 0, y: 1, yaw: 3.14, unload_time: 4, docks: 2}
locations:
  010: {x: 3, y: 4}
  1e3: {x: 1e3, y: 010}
chargers:
  null: {x: 5, y: 6}
parking:
  12:30: {x: 7, y: 8}
robots:
  on: &model {model: 1.10, capacity: 100, speed: 2, radius: 0.5}
  r2:
    <<: *model
    speed: 1
    start: {x: 1, y: 0, yaw: -1}
    arrival_tolerance: 0.2
    battery: {range: 900, charge_time: 60, level: 0.5}
"""
EXPECTED = Site(
    name="Süd",
    frame="floor_2",
    travel=None,
    pick_time=2.5,
    one_order_one_station=False,
    stations={"no": StationSpec(Pose(0, 1, 3.14), 4, 2)},
    locations={"010": Pose(3, 4), "1e3": Pose(1000, 10)},
    chargers={"null": Pose(5, 6)},
    parking={"12:30": Pose(7, 8)},
    robots={
        "on": RobotSpec(100, 2, model="1.10", radius=0.5),
        "r2": RobotSpec(100, 1, Pose(1, 0, -1), "1.10", 0.5, Battery(900, 60, 0.5), 0.2),
    },
)


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "hall.yaml").write_bytes(text.encode(encoding))
        return load_site(tmp_path / "hall.yaml")

    return load


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (FULL, "utf-8"),
        (FULL.replace("\n", "\r\n\r\n"), "utf-8-sig"),
        (f"---\n{FULL}---\n", "utf-16"),
        (FULL.replace("2.5", "2,5").replace("pick_time", "Pick_Time"), "cp1252"),
    ],
    ids=["plain", "windows", "markers", "decimal comma"],
)
def test_every_key_is_read_and_names_stay_names(load, text, encoding):
    site = load(text, encoding)
    assert isinstance(site.travel, Euclidean)
    assert replace(site, travel=None) == EXPECTED


def test_one_station_is_a_whole_site(load):
    site = load(LEAST + "robots:\n")
    assert (site.name, site.frame, site.robots) == ("hall", "map", {})
    assert isinstance(site.travel, Manhattan)


def berths(keys=""):
    listed = "[{x: 1, y: 0}, {x: 5, y: 2, yaw: 0}]"
    return f"stations:\n  dock: {{x: 1, y: 1, yaw: 3, berths: {listed}, {keys}}}\n"


@pytest.mark.parametrize("keys", ["", "docks: 2"])
def test_berths_are_the_docks_and_face_as_their_station_does(load, keys):
    station = load(berths(keys)).stations["dock"]
    assert (station.docks, station.berths) == (2, (Pose(1, 0, 3), Pose(5, 2, 0)))


def test_a_robot_has_the_limits_that_are_given(load):
    spec = load(robot(keys="capacity: 1, speed: 2, acceleration: 0.5")).robots["r1"]
    assert spec.motion == (2, 0.5, None, 0)
    assert spec.motion.with_body() == (2, 0.5, 2, 0)


def test_slots_tags_and_needs_are_read(load):
    places = "locations: {a: {x: 0, y: 0, needs: cold}, b: {x: 1, y: 0, needs: []}}\n"
    site = load(robot(keys="capacity: 1, speed: 1, slots: 6, tags: [cold, 010]") + places)
    assert (site.robots["r1"].slots, site.robots["r1"].tags) == (6, {"cold", "010"})
    assert site.needs == {"a": {"cold"}}


def robot(name="r1", keys="capacity: 1, speed: 1"):
    return f"{LEAST}robots:\n  {name}: {{{keys}}}\n"


ERRORS = [
    ("# nothing\n", "the file is empty"),
    ("- 1\n", "expected a mapping"),
    ("name: x\n", "the key 'stations' is missing"),
    ("stations:\n", "at least one station"),
    (LEAST + "robts: {}\n", "line 3: robts: unknown key; did you mean 'robots'"),
    (robot(keys="capacty: 1, speed: 1"), "line 4: robots.r1.capacty: .* 'capacity'"),
    (LEAST + "  dock: {x: 2, y: 2}\n", "line 3: the key 'dock' is repeated from line 2"),
    (LEAST + "name: a\nName: b\n", "line 4: Name: the key is repeated from line 3"),
    (LEAST + "version: 2\nlifts: {}\n", "version 2 site file"),
    (LEAST + "travel: manhatan\n", "did you mean 'manhattan'"),
    (LEAST + "travel: gone.yaml\n", "line 3: travel: .*gone.yaml: cannot be read"),
    (LEAST + "frame: /map\n", "no leading slash"),
    (LEAST + "---\n" + LEAST, "line 4: a second YAML document"),
    ("stations:\n\tdock: {x: 1, y: 1}\n", "line 2: the line is indented with a tab"),
    ("name:\u00a0a\n" + LEAST, "no-break space"),
    ("stations:\n  dock: {x: 1,5, y: 2}\n", "line 2: .*use a decimal point"),
    ("stations:\n  dock: {x:1, y: 2}\n", "put a space after the colon"),
    ("stations:\n  dock: {x: .nan, y: 2}\n", "dock.x: '.nan' is not a number"),
    ("stations:\n  dock: {x: 1, y: 2, yaw: 90}\n", "radians, not degrees"),
    (berths("docks: 3"), "dock.docks: it is 3, but berths lists 2"),
    (berths("docks: 0"), "dock.docks: it is 0, but berths lists 2"),
    (berths().replace("5, y: 2", "1, y: 0"), "berths.2: an earlier berth is on the same spot"),
    (robot(keys="capacity: 1, speed: 1, turn_rate: 0"), "turn_rate: 0 is too small"),
    (robot(keys="capacity: 1, speed: 1, slots: 0"), "slots: 0 is too small"),
    (robot(keys="capacity: 1, speed: 1, tags: {cold: 1}"), "tags: expected a list"),
    (robot("robot-1"), "try 'robot_1'"),
    (robot("010"), "try 'r010'"),
    (robot("ré"), "ROS topics"),
    (robot(keys="capacity: 1, speed: 0"), "speed: 0 is too small"),
    (robot(keys="capacity: 1, speed: 1, battery: {range: 9, charge_time: 9, level: 80}"), "most"),
    ("stations:\n" + "".join(f"  s{n}: {{x: 0, y: 0}}\n" for n in range(1001)), "limit is 1000"),
    ("stations: " + "[" * 50, "nested deeper"),
    ("stations: &loop {dock: *loop}\n", "no anchor '&loop'"),
    ("a: &a 1\nb: [" + "*a, " * 10_001 + "]", "10000 aliases"),
    (
        "0: &n0 x\n" + "".join(f"{n + 1}: &n{n + 1} [*n{n}, *n{n}]\n" for n in range(60)),
        "values, aliases included",
    ),
]


@pytest.mark.parametrize(("text", "message"), ERRORS, ids=[message for _, message in ERRORS])
def test_an_error_is_one_line_with_the_place_and_the_cause(load, text, message):
    with pytest.raises(InputError, match=rf"hall\.yaml.*{message}") as error:
        load(text)
    assert "\n" not in str(error.value)


@pytest.fixture
def mapped(tmp_path):
    """A site on a floor of 10 m by 10 m whose right half is solid."""
    image = Image.new("L", (100, 100), 254)
    image.paste(0, (50, 0, 100, 100))
    image.save(tmp_path / "map.png")
    (tmp_path / "map.yaml").write_text(
        "{image: map.png, resolution: 0.1, origin: [0, 0, 0], negate: 0,"
        " occupied_thresh: 0.65, free_thresh: 0.25}"
    )
    robots = "robots: {a: {capacity: 1, speed: 1}, b: {capacity: 1, speed: 1, radius: 0.6}}\n"
    return f"travel: map.yaml\n{LEAST}{robots}"


def test_on_a_map_places_move_clear_of_walls_by_the_largest_radius(load, mapped):
    site = load(mapped + "chargers: {c: {x: 5, y: 5, yaw: 1}}\n")
    assert site.floor.resolution == 0.1
    assert site.chargers["c"] == pytest.approx((4.4, 5, 1), abs=0.16)


def test_berths_move_clear_of_walls(load, mapped):
    berth = load(mapped.replace(LEAST, berths())).stations["dock"].berths[1]
    assert berth == pytest.approx((4.4, 2, 0), abs=0.16)


def test_a_place_too_far_from_free_floor_is_named(load, mapped):
    text = mapped + "parking: {p: {x: 7, y: 5}}\n"
    with pytest.raises(InputError, match=r"line 5: parking\.p: "):
        load(text)
    assert load(text + "snap_tolerance: 3\n").parking["p"].x < 5
