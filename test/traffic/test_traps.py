import pytest

from done_cpta_ros.traffic.traps import find_traps
from support.halls import lanes, pose, robot

ROAD, SPURS = [(0, 0), (4, 0), (8, 0), (12, 0)], [[(4, 0), (4, 3)], [(8, 0), (8, 3)]]
STATIONS = {"a": pose(0, 0), "b": pose(12, 0)}


def traps(folder, one_way=(), **keys):
    keys = {"stations": STATIONS, "robots": {"r": robot(4, 3)}, **keys}
    return [trap.text for trap in find_traps(lanes(folder, [ROAD, *SPURS], one_way, **keys))]


def test_parking_on_spurs_is_sound(tmp_path):
    assert traps(tmp_path, parking={"p": pose(4, 3), "q": pose(8, 3)}) == []


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"parking": {"p": pose(6, 0)}}, "parking place p blocks a lane"),
        ({"locations": {"L": pose(6, 40)}}, "location L cannot be reached"),
        ({"one_way": [[(8, 0), (8, -3)]], "chargers": {"c": pose(8, -3)}}, "c cannot be left"),
        ({"one_way": [[(8, -3), (8, 0)]], "chargers": {"c": pose(8, -3)}}, "c cannot be reached"),
        ({"robots": {f"r{k}": robot(k, 0) for k in range(12)}}, "too few refuges"),
        ({"robots": {"r": robot(4, 3), "s": robot(4, 2.8)}}, "start on top of each other"),
    ],
)
def test_each_trap_is_named(tmp_path, keys, text):
    assert any(text in found for found in traps(tmp_path, **keys))
