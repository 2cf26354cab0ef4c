"""What the page draws on a floor with racks, in a real browser."""

import dataclasses

import numpy as np
import pytest

from support.browser import WHITE, colours
from support.floors import room_with
from support.waiting import wait_until
from support.web import SITE, robot_json

# A thin wall with a gap at its top, and a closed room.
WALLS = [(10, 0, 10.1, 11), (17, 9, 21, 9.1), (17, 9, 17.1, 13)]

GLIDE = """async ([before, after]) => {
    const { Motion } = await import("./static/js/floor/motion.js");
    const motion = new Motion();
    motion.report([before], 0);
    motion.report([after], 3000);
    return Array.from({ length: 61 }, (_, n) => motion.at(3000 + 10 * n)[0].pose);
}"""


@pytest.fixture
def served(serve):
    return serve(site=dataclasses.replace(SITE, floor=room_with(21, 13, WALLS)))


def test_zones_divide_all_floor_that_can_be_reached_by_the_way_round_walls(page, served):
    domains = {"robots": ["r1", "r2"], "x": [9.5, 19, 12], "y": [1, 1, 6], "dominant": [0, 1, -1]}
    served.on_loop(served.allocator.listener.on_domains, domains)

    def owners():
        seen = colours(page, (10.6, 1.1), (12.2, 6.7), (0.7, 12.3), (9.4, 9.3), (19.3, 10.3))
        return ["" if rgb == WHITE else "r1" if rgb[2] > rgb[0] else "r2" for rgb in seen]

    wait_until(lambda: owners() == ["r2", "r2", "r1", "r1", ""])


@pytest.mark.parametrize(
    ("before", "after", "glides"),
    [((2, 2), (8, 6), True), ((9, 8), (13, 12), True), ((9, 2), (11, 2), False)],
    ids=["in the open", "round a corner", "across a wall"],
)
def test_a_robot_glides_only_over_free_floor(page, served, before, after, glides):
    poses = page.evaluate(GLIDE, [robot_json("r1", *before), robot_json("r1", *after)])
    points = np.array([(pose["x"], pose["y"]) for pose in poses])
    assert tuple(points[-1]) == pytest.approx(after)
    assert tuple(points[0]) == (before if glides else after)
    assert np.hypot(*np.diff(points, axis=0).T).max() < 0.2
    assert not ((abs(points[:, 0] - 10.05) < 0.2) & (points[:, 1] < 11.1)).any()
