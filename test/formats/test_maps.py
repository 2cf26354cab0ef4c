from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.maps import load_map
from done_cpta_ros.formats.orders import read_orders
from done_cpta_ros.formats.problems import collecting
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.model.orders import OrderRequest, PickRequest, check_order

CONFIG = Path(__file__).parents[2] / "config"
GREYS = np.array([[0, 50, 120, 205, 254]], np.uint8)


def write(folder, pixels=GREYS, name="m.pgm", **keys):
    if isinstance(pixels, bytes):
        (folder / name).write_bytes(pixels)
    else:
        Image.fromarray(pixels).save(folder / name)
    keys = {
        "image": name,
        "resolution": 0.5,
        "origin": [1, 2, 0.25],
        "negate": 0,
        "occupied_thresh": 0.65,
        "free_thresh": 0.196,
        **keys,
    }
    (folder / "m.yaml").write_text("".join(f"{key}: {value}\n" for key, value in keys.items()))
    return folder / "m.yaml"


def picture(path):
    floor = load_map(path)
    return "".join(np.select([floor.free, floor.occupied], [".", "#"], "?").ravel())


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, "##??."),
        ({"free_thresh": 0.25}, "##?.."),
        ({"occupied_thresh": 0.5}, "###?."),
        ({"negate": 1}, ".??##"),
        ({"negate": "true"}, ".??##"),
        ({"mode": "scale"}, "####."),
        ({"mode": "raw"}, ".#???"),
        ({"name": "m.png"}, "##??."),
        ({"name": "m.bmp"}, "##??."),
        ({"pixels": np.dstack([GREYS] * 3), "name": "m.png"}, "##??."),
        ({"pixels": GREYS.astype(np.uint16) * 257, "name": "m.png"}, "##??."),
        ({"pixels": b"P2\n# plain\n3 1\n15\n0 8 15\n"}, "#?."),
        ({"pixels": b"P2 3 1 1000 0 500 # half\n1000"}, "#?."),
        ({"pixels": b"P3\r\n2 1\r\n255\r\n0 0 0 255 255 255\r\n"}, "#."),
        ({"pixels": b"P5\n3 1\n15\n\x00\x08\x0f"}, "#?."),
        ({"pixels": b"P5\n2 1\n65535\n\x00\xff\xff\x00"}, "#."),
        ({"pixels": np.uint8([[254]]), "name": "m.jpg"}, "."),
        ({"map_type": "occupancy", "saved_by": {"tool": [1, 2]}}, "##??."),
        ({"pixels": np.uint8([[0, 254, 255]]), "free_thresh": 0, "occupied_thresh": 1}, "#?."),
        ({"pixels": np.uint8([[[254, 255], [254, 0], [0, 9]]]), "name": "m.png"}, ".??"),
    ],
)
def test_shades_are_read_by_the_yaml_s_rules(tmp_path, keys, expected):
    assert picture(write(tmp_path, **keys)) == expected


def test_the_images_first_row_is_the_top(tmp_path):
    floor = load_map(write(tmp_path, np.uint8([[0], [254]])))
    assert floor.free.tolist() == [[True], [False]]
    assert (floor.resolution, floor.origin) == (0.5, (1, 2, 0.25))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"image": "gone.pgm"}, "line 1: image: .*gone.pgm: cannot be read"),
        ({"pixels": b"hello"}, "not a PGM, PNG or BMP"),
        ({"pixels": b"P5\n100 100\n255\nabc"}, "damaged or cut off"),
        ({"pixels": b"P2\n2 2\n255\n1 2 3"}, "damaged or cut off"),
        ({"pixels": b"P2\n2 1\n255\n1 x"}, "damaged or cut off"),
        ({"pixels": b"P5\n9000 9000\n255\n"}, "more than the limit of 64,000,000 cells"),
        ({"pixels": b"P5\n900000 900000\n255\n"}, "more than the limit"),
        ({"pixels": np.uint8([[0]])}, "no cell is free"),
        ({"resolution": 0}, "line 2: resolution"),
        ({"origin": [1, 2]}, "line 3: origin: expected .x, y, yaw."),
        ({"mode": "binary"}, "expected trinary, scale or raw"),
        ({"free_thresh": 0.9}, "above occupied_thresh"),
        ({"negat": 1, "negate": ""}, "did you mean 'negate'"),
    ],
)
def test_a_bad_map_is_refused_with_the_cause(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        load_map(write(tmp_path, **keys))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"map_type": "occupancy"}, None),
        ({"free_thresh": 0.25}, "line 6: free_thresh: at 0.25, grey 205 is free"),
        ({"free_thresh": 0.25, "pixels": np.uint8([[0, 254]])}, None),
        ({"free_thresh": 0.2, "negate": 1, "pixels": np.uint8([[0, 51]])}, "at exactly 0.2"),
        ({"mod": "raw"}, "did you mean 'mode'"),
        ({"origin": [0, 0, 1.56]}, "the yaw of 1.56 is applied"),
    ],
)
def test_a_map_that_may_not_mean_what_it_says_loads_with_a_warning(tmp_path, keys, said):
    with collecting() as problems:
        load_map(write(tmp_path, **{"origin": [0, 0, 0], **keys}))
    assert [said in warning for warning in problems.warnings] == ([True] if said else [])


@pytest.mark.parametrize(("choice", "yaw"), [("apply", 0.25), ("ignore", 0)])
def test_the_site_chooses_whether_the_map_is_turned(tmp_path, choice, yaw):
    write(tmp_path, np.full((9, 9), 254, np.uint8))
    text = f"travel: m.yaml\nmap_yaw: {choice}\nstations: {{dock: {{x: 3, y: 4}}}}"
    (tmp_path / "site.yaml").write_text(text)
    with collecting() as problems:
        assert load_site(tmp_path / "site.yaml").floor.origin == (1, 2, yaw)
    assert problems.warnings == []


def test_nav2s_warehouse_loads(data):
    floor = load_map(data / "maps" / "warehouse.yaml")
    assert floor.free.shape == (1674, 1006)
    assert floor.free[tuple(int(index) for index in floor.to_grid(0.0, 0.0))]


def test_the_demo_site_serves_its_locations_and_sample_orders():
    site = load_site(CONFIG / "aisle_demo.yaml")
    shelves = tuple(PickRequest(1, location=name) for name in site.locations)
    orders = read_orders(CONFIG / "aisle_orders.csv", site)
    orders += [OrderRequest("all", shelves), OrderRequest("A1", (PickRequest(2, 3, 4),))]
    dock = site.stations["dock_a"].pose.point
    for order in orders:
        assert all(site.travel.distance(pose.point, dock) < 40 for pose in check_order(order, site))
