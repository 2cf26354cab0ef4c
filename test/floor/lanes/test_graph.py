import math

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.areas import Area, speed_limit
from done_cpta_ros.floor.lanes.graph import Lane, LaneGraph

SQUARE = ((0, 0), (2, 0), (2, 2), (0, 2))


@pytest.mark.parametrize(
    ("points", "lanes", "cause"),
    [
        (SQUARE, [], "no lanes"),
        (SQUARE, [Lane(0, 4)], "lacks an end"),
        (SQUARE, [Lane(0, 1, 0.0)], "speed limit is 0"),
        (((0, 0), (math.nan, 0)), [Lane(0, 1)], "not within"),
        (((0, 0), (9e5, 0)), [Lane(0, 1)], "in metres"),
    ],
)
def test_a_bad_graph_is_refused_with_the_cause(points, lanes, cause):
    with pytest.raises(InputError, match=cause):
        LaneGraph(points, tuple(lanes))


def test_an_area_is_touched_by_what_crosses_it_lies_in_it_or_brushes_it():
    area = Area(SQUARE, speed=0.5)
    assert area.touches((-1, 1), (3, 1))
    assert area.touches((1, 1), (1, 1))
    assert area.touches((-1, 2.3), (3, 2.3), radius=0.4)
    assert speed_limit([area], (-1, 1), (3, 1)) == 0.5
    assert speed_limit([area], (-1, 2.3), (3, 2.3)) == math.inf


def test_an_area_without_a_surface_is_refused():
    with pytest.raises(InputError, match="one line"):
        Area(((0, 0), (1, 1), (2, 2)))
