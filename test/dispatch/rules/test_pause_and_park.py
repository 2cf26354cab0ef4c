import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import CapacityReport
from support.dispatch import Bench, make_site, order, robot


@pytest.mark.parametrize(
    "pause",
    [
        lambda dispatcher, paused: dispatcher.pause("r1", paused),
        lambda dispatcher, paused: dispatcher.capacity("r1", CapacityReport(0, 0, 0, paused)),
    ],
    ids=["operator", "robot"],
)
def test_a_paused_robot_finishes_its_released_stop_and_its_other_work_moves(pause):
    bench = Bench()
    bench.submit(order("A", 5), order("B", 9))
    bench.step()
    pause(bench.dispatcher, True)
    bench.run(80)
    assert bench.did("pick") == [("r1", "A/1"), ("r2", "B/1")]
    assert bench.status("A").reason == "goods are on robot r1, which is paused"
    pause(bench.dispatcher, False)
    bench.finish()
    assert bench.status("A").state == "delivered"


def test_a_recall_moves_released_work_too_and_a_pause_outlives_a_restart():
    bench = Bench()
    bench.submit(order("A", 9))
    bench.step()
    bench.dispatcher.pause("r1", True, recall=True)
    bench.restart()
    bench.finish()
    assert bench.did("pick") == [("r2", "A/1")]
    with pytest.raises(InputError, match="unknown robot"):
        bench.dispatcher.pause("r9", True)


def test_idle_robots_park_spread_out():
    parking = {"p1": Pose(2, 3), "p2": Pose(3, 3), "p3": Pose(30, 3)}
    bench = Bench(make_site({"r1": robot(0), "r2": robot(1)}, parking=parking))
    bench.run(60)
    assert bench.did("park") == [("r1", "p1"), ("r2", "p3")]


def test_work_calls_a_robot_off_its_way_to_parking():
    bench = Bench(make_site({"r1": robot(0)}, parking={"p1": Pose(0, 30)}))
    bench.until(lambda: bench.stops("r1", "park"))
    bench.submit(order("A", 5))
    bench.run(80)
    assert [stop.kind for _, stop in bench.done] == ["pick", "deliver", "park"]
