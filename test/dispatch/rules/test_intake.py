import math

import pytest

from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.pose import Pose
from support.dispatch import Bench, make_site, order


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (order("B", math.nan), "position is (nan, 0)"),
        (order("B", 1e300), "position"),
        (order("B", 1, demand=0.0), "demand is 0"),
        (order("B", 1, demand=-2.0), "demand is -2"),
        (order("B", 1, demand=math.nan), "demand is nan"),
        (order("B", 1, demand=11.0), "heavier than every robot's capacity"),
        (order("B"), "no picks"),
        (order("B", *range(1001)), "the limit is 1000"),
        (order("B", 1, station="wset"), "unknown station 'wset'; did you mean 'west'?"),
        (order("B", 1, due_in=math.nan), "due_in"),
        (OrderRequest("B", (PickRequest(1, location="Z"),)), "unknown location 'Z'"),
        (OrderRequest("B", (PickRequest(1, id="p"), PickRequest(1, id="p"))), "used twice"),
        (order("B\n", 1), "control character"),
        (order("B\ud800", 1), "not valid Unicode"),
    ],
)
def test_a_bad_order_is_rejected_with_the_cause_and_the_next_is_served(bad, cause):
    bench = Bench()
    refused, accepted = bench.submit(bad, order("A", 3))
    bench.finish()
    assert refused.refusal == "invalid" and cause in refused.reason
    assert bench.states(bad.id) == ["rejected"]
    assert not accepted.refusal and bench.status("A").state == "delivered"


def test_a_rejected_order_can_be_looked_up_and_sent_again_corrected():
    bench = Bench()
    bench.submit(order("A"))
    assert bench.status("A").state == "rejected"
    bench.submit(order("A", 3))
    assert bench.status("A").state == "queued"


def test_the_same_id_and_content_is_one_order_even_after_delivery_and_a_restart():
    bench = Bench()
    first, again = bench.submit(order("A", 3), order("A", 3))
    bench.finish()
    bench.restart()
    (late,) = bench.submit(order("A", 3))
    bench.run(20)
    assert [receipt.repeated for receipt in (first, again, late)] == [False, True, True]
    assert len(bench.did("pick")) == 1


def test_the_same_id_with_other_content_is_rejected_and_the_first_is_served():
    bench = Bench()
    _, other = bench.submit(order("A", 3), order("A", 4))
    bench.finish()
    assert other.refusal == "conflict"
    assert bench.status("A").picks[0].position == (3, 0)


def test_orders_without_an_id_get_ids_that_no_restart_repeats():
    bench = Bench()
    receipts = bench.submit(order("", 3), order("", 3))
    bench.restart()
    receipts += bench.submit(order("", 3))
    assert len({receipt.id for receipt in receipts if not receipt.repeated}) == 3


def test_a_location_overrides_the_position():
    bench = Bench(make_site(locations={"A-01": Pose(7, 2, 1.5)}))
    request = OrderRequest("A", (PickRequest(1, math.nan, 0, "A-01"),))
    assert [receipt.refusal for receipt in bench.submit(request, request)] == ["", ""]
    bench.step()
    assert (bench.stops("r1")[0].pose, bench.stops("r1")[0].location) == ((7, 2, 1.5), "A-01")


def test_past_the_limit_of_open_orders_new_ones_are_refused_for_now():
    bench = Bench(max_open_orders=2)
    receipts = bench.submit(*(order(name, 3) for name in "ABC"))
    assert [receipt.refusal for receipt in receipts] == ["", "", "unavailable"]
    bench.finish()
    assert not bench.submit(order("C", 3))[0].refusal
