import pytest

from done_cpta_ros.errors import InputError
from support.dispatch import Bench, make_site, order, robot


def test_unpicked_goods_leave_the_routes():
    bench = Bench()
    bench.submit(order("A", 10, 12))
    bench.run(2)
    bench.dispatcher.cancel("A")
    bench.run(30)
    assert bench.states("A")[-1] == "cancelled"
    assert bench.done == [] and bench.stops("r1") == [] and bench.routes["r1"].called_off == ()


def test_goods_on_board_still_reach_a_station():
    bench = Bench()
    bench.submit(order("A", 5, 15))
    bench.until(lambda: bench.did("pick"))
    bench.dispatcher.cancel("A")
    bench.finish()
    last = bench.statuses[-1]
    assert (last.state, [pick.state for pick in last.picks]) == (
        "cancelled",
        ["delivered", "cancelled"],
    )
    assert bench.fleet.robots["r1"].keeper.load == 0


def test_goods_picked_while_the_cancel_was_on_its_way_are_accounted_for():
    bench = Bench(make_site({"r1": robot(0)}, pick_time=8.0))
    bench.submit(order("A", 5))
    bench.run(6)
    bench.dispatcher.cancel("A")
    bench.step()
    assert not bench.books.orders and not bench.done

    bench.run(30)
    assert bench.stations_reached("A") == {"west"}
    assert (bench.status("A").state, bench.status("A").picks[0].state) == ("cancelled", "delivered")


def test_only_an_open_order_can_be_cancelled_but_twice_is_fine():
    bench = Bench()
    bench.submit(order("A", 2), order("B", 3))
    bench.dispatcher.cancel("B")
    bench.dispatcher.cancel("B")
    bench.finish()
    with pytest.raises(InputError, match="delivered already"):
        bench.dispatcher.cancel("A")
    with pytest.raises(InputError, match="unknown order"):
        bench.dispatcher.cancel("C")
