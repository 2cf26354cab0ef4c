from done_cpta_ros.model.routes import CapacityReport
from support.dispatch import Bench, make_site, order, robot


def report(bench, load):
    bench.dispatcher.capacity("r1", CapacityReport(0.0, load, 0.0))


def test_a_load_of_no_order_is_left_at_a_station_before_a_pick_that_needs_the_room():
    bench = Bench(make_site({"r1": robot(5)}))
    report(bench, 8.0)
    bench.submit(order("A", 9, demand=5.0))
    bench.finish()
    assert [(stop.kind, stop.load_change) for _, stop in bench.done] == [
        ("deliver", -8),
        ("pick", 5),
        ("deliver", -5),
    ]


def test_a_load_that_stays_through_a_delivery_only_takes_up_room():
    bench = Bench(make_site({"r1": robot(5)}))
    for _ in range(40):
        report(bench, 8.0)
        bench.run(1)
    bench.submit(order("A", 9, demand=5.0))
    bench.run(20)
    assert len(bench.done) == 1 and "heavier" in bench.status("A").reason
    report(bench, 0.0)
    bench.finish()
    assert bench.status("A").state == "delivered"


def test_a_report_that_overtakes_its_result_is_no_extra_load():
    bench = Bench(make_site({"r1": robot(0)}))
    bench.submit(order("A", 9, demand=5.0))
    bench.run(3)
    report(bench, 5.0)
    bench.run(1)
    assert bench.robot_state("r1").load == 0
