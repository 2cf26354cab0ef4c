import pytest

from support.dispatch import Bench, make_site, order, robot

POLICIES = pytest.mark.parametrize("refine_seconds", [0.0, 0.01])


def one_robot(refine_seconds, **settings):
    site = make_site({"r1": robot(0, capacity=1.0)})
    return Bench(site, refine_seconds=refine_seconds, **settings)


@POLICIES
def test_higher_priority_goes_first(refine_seconds):
    bench = one_robot(refine_seconds)
    bench.submit(order("near", 6), order("far", 12, priority=3))
    bench.finish()
    assert bench.did("pick")[0] == ("r1", "far/1")


def wait_under_a_stream(bench, plain_x, priority):
    """How long one order waits while others, 8 s of work each, keep the only robot busy."""
    bench.submit(order("first", 4, priority=priority))
    bench.step()
    bench.submit(order("plain", plain_x))
    for number in range(150):
        bench.submit(order(f"other{number}", 4, priority=priority))
        bench.run(7)
        if bench.status("plain").state == "delivered":
            break
    return bench.status("plain").waited


@POLICIES
def test_a_stream_of_urgent_orders_goes_first_but_does_not_starve_a_plain_one(refine_seconds):
    assert 20 < wait_under_a_stream(one_robot(refine_seconds), 3, priority=1) < 600


def test_refinement_bounds_the_wait_of_a_far_pick_that_the_paper_would_starve():
    assert wait_under_a_stream(one_robot(0.0), 18, priority=0) > 1000
    assert wait_under_a_stream(one_robot(0.01, max_wait=120.0), 18, priority=0) < 180


@POLICIES
def test_a_due_time_is_met_where_it_can_be(refine_seconds):
    bench = one_robot(refine_seconds)
    bench.submit(order("near", 6), order("due", 12, due_in=28.0))
    bench.finish()
    assert not bench.status("due").late and bench.status("due").waited <= 28


def test_a_status_says_in_advance_that_an_order_will_be_late():
    bench = one_robot(0.0)
    bench.submit(order("A", 12, due_in=10.0))
    bench.step()
    status = bench.statuses[-1]
    assert status.late and status.expected_delivery == pytest.approx(bench.fleet.now + 24)
    bench.finish()
    assert bench.status("A").late
