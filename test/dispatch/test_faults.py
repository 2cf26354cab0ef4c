"""A state machine: whatever happens to messages, robots and the allocator, no order is lost.
Nor does a robot that is present but wrong spoil one in silence, or fail one that is sound.

DONE_CPTA_EXAMPLES=20000 runs a long campaign with fresh randomness.
"""

import os
from collections import Counter

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.pose import Pose, compose, origin_of
from done_cpta_ros.model.site import StationSpec
from done_cpta_ros.robot.contract import RouteKeeper
from support.dispatch import FINAL, make_site, order, robot
from support.faulty import NAN, FaultyBench

SITE = make_site(
    {
        "r1": robot(0, capacity=4.0),
        "r2": robot(8, capacity=6.0, speed=2.0, battery=Battery(400.0, 20.0, 0.3)),
        "r3": robot(4, 1),
    },
    {"west": StationSpec(Pose(0, 0), 1.0, 1), "east": StationSpec(Pose(8, 0))},
    pick_time=1.0,
    parking={"p1": Pose(4, 3)},
    chargers={"c1": Pose(6, 3)},
)
REACHED = 3.0  # metres: the allocator's tolerance, and what r2 drives between two lost poses
ROBOTS = st.sampled_from(sorted(SITE.robots))
STATIONS = st.sampled_from(sorted(SITE.stations))
INDEX = st.integers(0, 30)
FATES = st.lists(st.sampled_from(["arrives", "lost", "late", "repeated"]), min_size=1, max_size=5)


class Faults(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.bench = FaultyBench(SITE, robot_timeout=3.0, call_off_timeout=2.0, hold_timeout=2.0)
        self.accepted = {}
        self.final = {}
        self.delayed = []  # calls that deliver a message
        self.plan = None
        self.ever_closed = set()
        self.unbroken = {"r1", "r2"}  # each breaks once at most, and r3 never
        self.empty = set()
        self.written_off = set()
        self.zero = SITE.robots["r1"].start  # where the odometry of r1 counts from
        self.senses = {name: self.true_senses(name) for name in SITE.robots}
        for name, flaws in self.bench.flaws.items():
            flaws.empty, flaws.odometry = self.empty, self.senses[name]

    def true_senses(self, name):
        if name != "r1":
            return lambda pose: ("map", pose)
        return lambda pose: ("odom", compose(origin_of(self.zero, Pose(0, 0)), pose))

    def send(self, fates, deliver):
        fate = fates[0]
        fates.append(fates.pop(0))
        if fate in ("arrives", "repeated"):
            deliver()
        if fate in ("late", "repeated"):
            self.delayed.append(deliver)

    def tell_dispatcher(self, event, *arguments):
        return lambda: getattr(self.bench.dispatcher, event)(*arguments)

    def tell_robot(self, route):
        return lambda: self.bench.fleet.robots[route.robot].keeper.accept(route)

    def adopt_plan(self):
        if self.plan:
            self.bench.dispatcher.replanner.adopt(*self.plan)
        self.plan = None

    @rule(
        xs=st.lists(st.integers(0, 8), min_size=1, max_size=3),
        demand=st.integers(1, 4),
        station=st.sampled_from(["", "", "west", "east"]),
        priority=st.integers(0, 1),
        empty=st.sampled_from([False, False, False, True]),
    )
    def submit(self, xs, demand, station, priority, empty):
        name = f"A{len(self.accepted)}"
        if empty:
            self.empty.add(name)
        request = order(name, *xs, demand=float(demand), y=1.0, station=station, priority=priority)
        (receipt,) = self.bench.submit(request)
        assert not receipt.refusal
        self.accepted[name] = request
        self.delayed.append(self.tell_dispatcher("submit", [request]))
        self.pass_time(1, ["arrives"], False)

    @rule(steps=st.integers(1, 12), fates=FATES, slow_planner=st.booleans())
    def pass_time(self, steps, fates, slow_planner):
        bench = self.bench
        for _ in range(steps):
            bench.fleet.step(0.5)
            bench.dispatcher.advance(bench.fleet.now)
            heard = [one for name, one in bench.fleet.robots.items() if name not in bench.silent]
            for member in heard:
                name, now = member.name, bench.fleet.now
                flaws = bench.flaws[name]
                if reading := flaws.odometry(member.pose):
                    self.send(fates, self.tell_dispatcher("odometry", name, *reading, now))
                if member.battery is not None and (level := flaws.battery(member.battery)):
                    self.send(fates, self.tell_dispatcher("battery", name, level))
                self.send(fates, self.tell_dispatcher("capacity", name, member.capacity()))
                for result in member.keeper.unacknowledged():
                    self.send(fates, self.tell_dispatcher("stop_result", name, result))
            if state := bench.dispatcher.replanner.due():
                self.plan = state, bench.policy(state)
            if not slow_planner:
                self.adopt_plan()
            bench.routes.update((route.robot, route) for route in bench.dispatcher.step().routes)
            self.published_routes_keep_the_contract()
            for member in heard:
                self.send(fates, self.tell_robot(bench.routes[member.name]))

    @precondition(lambda self: self.delayed)
    @rule(indices=st.lists(st.integers(0, 500), min_size=1, max_size=8))
    def late_messages_arrive(self, indices):
        for index in indices[: len(self.delayed)]:
            self.delayed.pop(-1 - index % len(self.delayed))()

    @rule()
    def allocator_is_killed(self):
        self.plan = None
        self.bench.restart()

    @rule(name=ROBOTS)
    def follower_restarts(self, name):
        member = self.bench.fleet.robots[name]
        old = member.keeper
        member.keeper = RouteKeeper(old.capacity, old.results, old.cargo)
        self.bench.watch(member)

    @rule(name=ROBOTS, held=st.booleans(), steps=st.integers(0, 12))
    def contact_changes(self, name, held, steps):
        self.bench.silent ^= {name}
        self.bench.fleet.robots[name].held = held and name in self.bench.silent
        self.pass_time(steps, ["arrives"], False)

    @rule(name=ROBOTS, rate=st.sampled_from([0.0, 0.5, 1.0]))
    def stops_fail(self, name, rate):
        self.bench.fleet.robots[name].failure_rate = rate

    @rule(name=st.sampled_from(["r1", "r2"]), defect=st.sampled_from(["dead", "gripper", "liar"]))
    def robot_breaks_or_is_mended(self, name, defect):
        """A liar whose odometry is wrong as well cannot be found out, so only r2 lies."""
        breaks = name in self.unbroken and (name, defect) != ("r1", "liar")
        self.bench.flaws[name].defect = defect if breaks else ""
        self.unbroken.discard(name)

    @rule(name=ROBOTS, wrong=st.sampled_from([None, NAN, Pose(0, 60)]), steps=st.integers(0, 8))
    def poses_go_wrong(self, name, wrong, steps):
        """For good if `steps` is 0."""
        frame, _ = self.senses[name](Pose(0, 0))
        self.bench.flaws[name].odometry = lambda _: wrong and (frame, wrong)
        if steps:
            self.pass_time(steps, ["arrives"], False)
            self.bench.flaws[name].odometry = self.senses[name]

    @rule(silence=st.sampled_from([0, 1, 4, 4, 22]))
    def base_restarts(self, silence):
        self.bench.flaws["r1"].odometry = lambda _: None
        self.pass_time(silence, ["arrives"], False)
        self.zero = self.bench.fleet.robots["r1"].pose
        self.bench.flaws["r1"].odometry = self.senses["r1"]

    @rule(metres=st.sampled_from([0.0, 8.0]))
    def localisation_jumps(self, metres):
        """The robot acts on it. Only a jump that is heard can be known, so this one is."""
        member, flaws = self.bench.fleet.robots["r3"], self.bench.flaws["r3"]
        self.bench.silent.discard("r3")
        self.delayed.clear()
        flaws.odometry, member.held = self.senses["r3"], True
        self.pass_time(8, ["arrives"], False)
        flaws.mislead(metres)
        self.pass_time(2, ["arrives"], False)
        member.held = False
        self.delayed.clear()

    @rule(level=st.sampled_from([None, 0.01, 57.0, -1.0, 1.0]), steps=st.integers(0, 12))
    def battery_level_goes_wrong(self, level, steps):
        self.bench.flaws["r2"].battery = lambda _: level
        self.pass_time(steps, ["arrives"], False)
        self.bench.flaws["r2"].battery = lambda level: level

    @rule(name=st.sampled_from(["r1", "r2"]))
    def operator_locates(self, name):
        self.bench.dispatcher.locate(name, self.bench.fleet.robots[name].pose)

    @precondition(lambda self: self.accepted)
    @rule(index=INDEX)
    def cancel(self, index):
        name = f"A{index % len(self.accepted)}"
        if self.bench.status(name).state not in FINAL:
            self.bench.dispatcher.cancel(name)

    @rule(name=ROBOTS, paused=st.booleans(), recall=st.booleans())
    def pause(self, name, paused, recall):
        self.bench.dispatcher.pause(name, paused, recall)

    @rule(name=STATIONS, is_open=st.booleans())
    def set_station(self, name, is_open):
        self.bench.dispatcher.set_station(name, is_open)
        if not is_open:
            self.ever_closed.add(name)

    @rule(name=ROBOTS, action=st.sampled_from(["repick", "write_off"]))
    def resolve_stranded(self, name, action):
        if action == "write_off":
            self.written_off.update(goods.order for goods in self.bench.books.robots[name].cargo)
        try:
            self.bench.dispatcher.resolve_stranded(name, "", action)
        except InputError:
            record = self.bench.books.robots[name]
            assert record.drives or all(goods.surplus for goods in record.cargo)

    def published_routes_keep_the_contract(self):
        """No pick is in two routes, and no released stop overloads its robot."""
        bench = self.bench
        picks = Counter(stop.target for name in bench.routes for stop in bench.stops(name, "pick"))
        assert max(picks.values(), default=1) == 1
        for name, record in bench.books.robots.items():
            load = record.load
            for stop in bench.stops(name, released=True):
                load += stop.load_change
                assert stop.load_change <= 0 or load <= record.capacity + 1e-9

    @invariant()
    def orders_are_safe(self):
        for name in self.accepted:
            status = self.bench.status(name)
            self.is_not_lost_and_a_final_state_on_disk_is_final(status)
            self.is_not_delivered_in_silence_unless_its_goods_reached_the_station(status)
            self.does_not_fail_if_sound_since_a_sound_robot_can_come_back(status)

    def is_not_lost_and_a_final_state_on_disk_is_final(self, status):
        assert self.final.get(status.id, status.state) == status.state
        if outcome := self.bench.journal.order(status.id).outcome:
            self.final[status.id] = outcome

    def is_not_delivered_in_silence_unless_its_goods_reached_the_station(self, status):
        if status.state == "delivered" and not status.reason:
            # A second lot on a robot that is still out of contact is surplus that nobody knows of.
            booked = {(status.id, pick.robot) for pick in status.picks}
            unloaded = [one[2] for one in self.bench.unloaded if one[:2] in booked]
            assert (min if status.surplus else max)(unloaded) <= REACHED

    def does_not_fail_if_sound_since_a_sound_robot_can_come_back(self, status):
        if status.state == "failed":
            assert status.id in self.empty | self.written_off | self.bench.unlucky

    def teardown(self):
        """Once the faults stop, every order ends, and the books match what really happened."""
        bench = self.bench
        bench.silent.clear()
        if bench.flaws["r3"].misled_by:
            self.localisation_jumps(0.0)
        for name, member in bench.fleet.robots.items():
            member.held, member.failure_rate = False, 0.0
            bench.flaws[name].defect, bench.flaws[name].odometry = "", self.senses[name]
            bench.dispatcher.pause(name, False)
        self.pass_time(2, ["arrives"], False)
        for name, member in bench.fleet.robots.items():
            bench.dispatcher.locate(name, member.pose)
        for flaws in bench.flaws.values():
            flaws.empty = set()
        for name in SITE.stations:
            bench.dispatcher.set_station(name, True)
        for _ in range(200):
            self.pass_time(8, ["arrives"], False)
            records = bench.books.robots.values()
            if not bench.books.orders and not any(r.cargo or r.called_off for r in records):
                break

        self.orders_are_safe()
        picked = {target for _, target in bench.did("pick")}
        for name, request in self.accepted.items():
            status = bench.status(name)
            assert status.state in FINAL
            assert all(pick.id in picked for pick in status.picks if pick.state == "delivered")
            if status.state == "delivered":
                assert all(pick.state == "delivered" for pick in status.picks)
            reached = bench.stations_reached(name)
            if request.station and reached - {request.station}:
                # Only surplus may go elsewhere, and only for want of the named station.
                assert status.surplus > 0 and request.station in self.ever_closed
                delivered = any(pick.state == "delivered" for pick in status.picks)
                assert request.station in reached or not delivered
        assert [member.keeper.cargo for member in bench.fleet.robots.values()] == [{}, {}, {}]
        ids = [stop.id for _, stop in bench.done]
        assert len(ids) == len(set(ids))
        bench.journal.close()


CAMPAIGN = int(os.environ.get("DONE_CPTA_EXAMPLES", "0"))
TestFaults = Faults.TestCase
TestFaults.settings = settings(
    max_examples=CAMPAIGN or 150,
    stateful_step_count=50,
    derandomize=not CAMPAIGN,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
