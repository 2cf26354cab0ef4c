from support.dispatch import Bench, make_site, order, robot


def test_another_robot_tries_a_failed_pick():
    bench = Bench()
    bench.fleet.robots["r1"].failure_rate = 1.0
    bench.submit(order("A", 3))
    bench.finish()
    assert bench.did("pick") == [("r2", "A/1")]


def test_after_the_last_try_the_order_fails_with_the_robots_reason():
    bench = Bench(make_site({"r1": robot(0)}), max_attempts=2)
    bench.submit(order("A", 3, 6, 19))
    bench.until(lambda: bench.did("pick"))
    member = bench.fleet.robots["r1"]
    finish = member.keeper.finish
    member.keeper.finish = lambda stop: (
        member.keeper.fail(stop, "shelf is empty") if stop.target == "A/2" else finish(stop)
    )
    bench.finish()
    status = bench.status("A")
    assert (status.state, status.reason) == (
        "failed",
        "pick A/2 failed 2 times, last by r1: shelf is empty",
    )
    assert [pick.state for pick in status.picks][:2] == ["delivered", "failed"]
    assert member.keeper.load == 0


def test_a_failed_delivery_keeps_the_goods_and_moves_to_another_station_in_the_end():
    bench = Bench(make_site({"r1": robot(0)}))
    bench.submit(order("A", 3))
    bench.until(lambda: bench.did("pick"))
    bench.fleet.robots["r1"].failure_rate = 1.0
    bench.until(lambda: bench.status("A").station == "east")
    assert bench.robot_state("r1").load == 1 and "will try again" in bench.status("A").reason

    bench.fleet.robots["r1"].failure_rate = 0.0
    bench.finish()
    assert bench.did("deliver") == [("r1", "east")]


def test_a_pick_released_after_a_delivery_that_fails_is_taken_back():
    bench = Bench(make_site({"r1": robot(0, capacity=1.0)}), release_horizon=100.0)
    bench.submit(order("A", 3), order("B", 4))
    bench.until(lambda: bench.did("pick"))
    assert len(bench.stops("r1", "pick", released=True)) == 1
    bench.fleet.robots["r1"].failure_rate = 1.0
    bench.until(lambda: bench.logged("failed to deliver"))
    assert bench.stops("r1", "pick", released=True) == []
