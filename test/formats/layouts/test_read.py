import json
import math

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.graph import Lane, LaneGraph
from done_cpta_ros.formats.layouts import draft, json_tree, read
from done_cpta_ros.formats.layouts.draft import Reading
from done_cpta_ros.formats.layouts.route_graph import route_graph_text
from done_cpta_ros.formats.problems import collecting
from done_cpta_ros.formats.strict_yaml import load_yaml

POINTS = ((0, 0), (4, 0), (4, 4))


@pytest.fixture
def lanes(tmp_path):
    def lanes(content, **reading):
        path = tmp_path / "lanes.txt"
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        with collecting() as problems:
            graph = read.read_lanes(path, Reading(**reading))
        assert problems.warnings == [f"{path}: {note}" for note in graph.notes]
        return graph

    return lanes


def nav2(line=(), **properties):
    def feature(kind, place, **properties):
        return {"properties": properties, "geometry": {"type": kind, "coordinates": place}}

    edges = [
        feature("MultiLineString", [line], **{"id": 1, "startid": 10, "endid": 11, **properties}),
        feature("LineString", POINTS[1:], id=2, startid=11.0, endid="12"),
    ]
    return {"features": edges + [feature("Point", p, id=10 + n) for n, p in enumerate(POINTS)]}


def lif(*others, **properties):
    def edge(name, *types):
        ends = {"startNodeId": name[0], "endNodeId": name[1]}
        return {"edgeId": name, **ends, "vehicleTypeEdgeProperties": types}

    cart = {"vehicleTypeId": "cart"}
    places = zip("ABC", POINTS, strict=True)
    nodes = [{"nodeId": name, "nodePosition": {"x": str(x), "y": y}} for name, (x, y) in places]
    edges = [edge("AB", cart | properties), edge("BC", cart, *others)]
    return {"layouts": [{"nodes": nodes, "edges": edges}]}


def rmf(lane="", vertex="", more=""):
    vertices = f"[[0, 0, {{name: ''}}], [4, 0], [4, 4, {{{vertex}}}]]"
    return (
        f"levels:\n L1: {{vertices: {vertices}, lanes: [[0, 1, {{{lane}}}], [1, 2, {{}}]]}}\n{more}"
    )


UPSTAIRS = " L2: {vertices: [[0, 0], [9, 0]], lanes: [[1, 0]]}"


@pytest.mark.parametrize(
    "content",
    [
        nav2(metadata={"abs_speed_limit": 0.5}),
        nav2(POINTS[:2], metadata={"speed_limit": 25}),
        lif(maxSpeed="0.5", vehicleOrientation=0.0, rotationAtEndNodeAllowed="BOTH"),
        rmf("speed_limit: 0.5, door_name: '', orientation_constraint: forward"),
    ],
    ids=["nav2", "nav2 in percent", "lif", "rmf"],
)
def test_every_format_gives_directions_and_speed_limits(lanes, content):
    assert lanes(content, top_speed=2) == LaneGraph(POINTS, (Lane(0, 1, 0.5), Lane(1, 2)))


@pytest.mark.parametrize(("top_speed", "limit"), [(2, 0.5), (0.8, 0.4)])
def test_a_speed_limit_that_is_no_percentage_is_kept_in_each_sense(lanes, top_speed, limit):
    graph = lanes(nav2(metadata={"speed_limit": 0.5}), top_speed=top_speed)
    assert (graph.lanes[0].speed, "abs_speed_limit" in graph.notes[0]) == (limit, True)


@pytest.mark.parametrize(
    ("content", "note", "left"),
    [
        (nav2(operations={"open": {"type": "open_door"}}), "not carried out: 'edge 1'", 2),
        (nav2(cost=9), "costs and penalties", 2),
        (nav2(endid=10), "to itself", 1),
        (nav2([(0, 0), (2, 1), (4, 0)]), "as straight pieces", 3),
        (nav2([(7, 7), (2, 1), (4, 0)]), "are driven straight", 2),
        (lif(actions=[{"actionType": "beep"}]), "actions in the layout", 2),
        (lif(vehicleOrientation=3.14), "drive forwards", 2),
        (lif(rotationAtEndNodeAllowed="CW"), "turn either way", 2),
        (lif(loadRestriction={"loaded": False, "unloaded": True}), "load restrictions", 2),
        (lif(maxHeight=2), "height", 2),
        (rmf("door_name: gate"), "must stand open: 'gate'", 2),
        (rmf(vertex="lift: east"), "lifts are not supported.*'east'", 1),
        (rmf("mutex: aisle"), "mutex", 2),
        (rmf("orientation_constraint: backward"), "drive forwards", 2),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_is_not_supported_is_named(lanes, content, note, left):
    graph = lanes(content)
    [said] = graph.notes
    assert all(part in said for part in note.split(".*"))
    assert len(graph.lanes) == left


def test_a_curve_is_followed_in_straight_pieces(lanes):
    corners = [(0, 0, 1), (0, 2, 0.5**0.5), (2, 2, 1), (4, 2, 0.5**0.5), (4, 0, 1)]
    half_circle = {
        "degree": 2,
        "knotVector": [0, 0, 0, 0.5, 0.5, 1, 1, 1],
        "controlPoints": [{"x": x, "y": y, "weight": weight} for x, y, weight in corners],
    }
    graph = lanes(lif(trajectory=half_circle))
    pieces = [graph.ends(lane) for lane in graph.lanes[:-1]]
    assert (pieces[0][0], pieces[-1][1]) == POINTS[:2]
    for (x1, y1), (x2, y2) in pieces:
        assert math.hypot(x1 - 2, y1) == pytest.approx(2)
        assert 1.9 <= math.hypot((x1 + x2) / 2 - 2, (y1 + y2) / 2) < 2


def test_a_site_chooses_its_level_and_vehicle_type(lanes, tmp_path):
    assert lanes(lif({"vehicleTypeId": "fork"}), vehicle_type="fork").lanes == (Lane(1, 2),)
    (tmp_path / "two.yaml").write_text(rmf(more=UPSTAIRS))
    (tmp_path / "key.yaml").write_text("{file: two.yaml, level: L2}")
    graph = read.lanes_of_site(load_yaml(tmp_path / "key.yaml", 99), tmp_path, [], "map")
    assert (graph.lanes, graph.notes) == ((Lane(1, 0),), ("other levels are left out: 'L1'",))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("image: map.pgm", "not a Nav2 route graph, a LIF layout or an Open-RMF"),
        ('{"features": [\n}', "line 2: not valid JSON"),
        ('{"features": ' + "[" * 9999, "nested deeper"),
        ('{"features": [], "features": []}', "twice"),
        ('{"features": []}', "there are no lanes"),
        (nav2(endid=99), "features.1.properties.endid: there is no node '99'"),
        (nav2(metadata={"speed_limit": math.nan}), "'NaN' is not a number"),
        ({"features": nav2()["features"] * 2}, "an earlier node has the id '10'"),
        (json.dumps(nav2()).replace('"id": 12', '"id": 12, "frame": "odom"'), "in 'odom'"),
        (lif(maxSpeed=-1), "maxSpeed: -1 is too small"),
        (lif({"vehicleTypeId": "fork"}), "one vehicle type.*'cart' and 'fork'.*vehicle_type: NAME"),
        (lif(trajectory={"degree": 2, "controlPoints": [{"x": 0, "y": 0}] * 3}), "need 6 knots"),
        (rmf(more=UPSTAIRS), "one level, and this file has 'L1' and 'L2'"),
        (rmf().replace("[1, 2,", "[1, 3,"), "line 2: .*there is no node '3'"),
        (rmf().replace("[4, 0]", "[4]"), r"expected \[x, y"),
        ("levels: {L1: {drawing: {filename: a.png}}}", "building_map_generator"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(lanes, content, message):
    with pytest.raises(InputError, match=f"lanes.txt.*{message}"):
        lanes(content)


@pytest.mark.parametrize(
    ("module", "limit"),
    [(read, "MAX_LAYOUT_BYTES"), (json_tree, "MAX_VALUES"), (draft, "MAX_POINTS")],
)
def test_a_file_past_a_limit_is_refused(lanes, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match="limit of 2"):
        lanes(nav2())


def test_written_lanes_read_back_the_same(lanes):
    points = ((0.1 + 0.2, -1e-7), (1.125, 0), (1.125, 0), (4, 4))
    graph = LaneGraph(points, (Lane(0, 1, 1), Lane(1, 0, against=True), Lane(2, 3, 0.35)), (3,))
    assert lanes(route_graph_text(graph, "hall"), frame="hall") == graph


def test_the_published_examples_are_read(data):
    warehouse = read.read_lanes(data / "layouts" / "warehouse_graph.geojson")
    assert (len(warehouse.points), len(warehouse.lanes), warehouse.notes) == (96, 172, ())
    office = read.read_lanes(data / "layouts" / "office_nav.yaml")
    assert (len(office.lanes), len(office.refuges)) == (54, 13)
    assert any("'hardware_door'" in note for note in office.notes)
    refused = {}
    for path in (data / "layouts" / "lif").glob("*.json"):
        try:
            read.read_lanes(path)
        except InputError as error:
            refused[int(path.stem.rpartition("_")[2])] = str(error)
    assert "'number' is not a number" in refused.pop(1)  # the standard's blank form
    assert all("choose in the site file" in error for error in refused.values())
    assert len(refused) == 4
