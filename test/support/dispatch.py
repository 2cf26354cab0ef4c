"""A dispatcher and a simulated fleet on a virtual clock, with all that they said on record."""

from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.dispatch.journal.store import Journal
from done_cpta_ros.dispatch.replanning import make_plan
from done_cpta_ros.dispatch.reports.fleet_status import fleet_status
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec
from done_cpta_ros.sim.fleet import Fleet
from done_cpta_ros.sim.warehouse import Warehouse

FINAL = {"delivered", "cancelled", "failed"}


def robot(x, y=0.0, capacity=10.0, speed=1.0, **more):
    return RobotSpec(capacity, speed, Pose(x, y), **more)


def make_site(robots=None, stations=None, **more):
    """By default a corridor with a station and a robot at each end."""
    stations = stations or {"west": StationSpec(Pose(0, 0)), "east": StationSpec(Pose(40, 0))}
    robots = {"r1": robot(0), "r2": robot(40)} if robots is None else robots
    return Site("test", stations, robots, **more)


def order(order_id, *xs, demand=1.0, y=0.0, **more):
    """An order with a pick at each x."""
    return OrderRequest(order_id, tuple(PickRequest(demand, x, y) for x in xs), **more)


class Bench(Warehouse):
    """Keywords are settings. Refinement is off unless one turns it on."""

    def __init__(self, site=None, journal_path=None, **settings):
        self.site = site or make_site()
        self.settings = Settings(**{"refine_seconds": 0.0, **settings})
        self.journal_path = journal_path
        self.journal = Journal(journal_path)
        self.routes = {}
        self.statuses = []
        self.log = []
        self.done = []  # (robot, stop), for each stop that was really done
        fleet = Fleet(self.site)
        for member in fleet.robots.values():
            self.watch(member)
        dispatcher = Dispatcher(self.site, self.settings, self.journal, 0.0)
        super().__init__(dispatcher, fleet, lambda state: make_plan(state, self.settings, 0, 100))
        self.run(0.5)

    def watch(self, member):
        finish = member.keeper.finish

        def recorded(stop):
            self.done.append((member.name, stop))
            finish(stop)

        member.keeper.finish = recorded

    @property
    def books(self):
        return self.dispatcher.books

    def submit(self, *orders):
        return self.dispatcher.submit(orders)

    def step(self, seconds=0.25, sweep=True):
        commands = super().step(seconds, sweep)
        self.routes.update((route.robot, route) for route in commands.routes)
        self.statuses += commands.statuses
        self.log += [notice.text for notice in commands.notices]
        return commands

    def run(self, seconds):
        end = self.fleet.now + seconds
        while self.fleet.now < end:
            self.step()

    def until(self, condition, most=600):
        end = self.fleet.now + most
        while not condition():
            assert self.fleet.now < end, f"not so after {most} s; the log is {self.log}"
            self.step()

    def finish(self, most=600):
        """Run until no goods are left to move."""
        robots = self.books.robots.values()
        self.until(lambda: not self.books.orders and not any(r.cargo for r in robots), most)

    def restart(self):
        """As after SIGKILL: whatever was not saved is gone."""
        if self.journal_path:
            self.journal.close()
            self.journal = Journal(self.journal_path)
        self.dispatcher = Dispatcher(self.site, self.settings, self.journal, self.fleet.now)

    def status(self, order_id):
        return self.dispatcher.order_status(order_id)

    def states(self, order_id):
        """The states that were published for the order, without repeats."""
        return list(dict.fromkeys(s.state for s in self.statuses if s.id == order_id))

    def robot_state(self, name):
        return next(robot for robot in fleet_status(self.books).robots if robot.name == name)

    def stops(self, name, kind=None, released=None):
        return [
            stop
            for stop in self.routes[name].stops
            if kind in (None, stop.kind) and released in (None, stop.released)
        ]

    def did(self, kind):
        """(robot, target) of each stop of this kind that was really done."""
        return [(name, stop.target) for name, stop in self.done if stop.kind == kind]

    def stations_reached(self, order_id):
        return {s.target for _, s in self.done if s.kind == "deliver" and order_id in s.orders}

    def logged(self, text):
        return any(text in line for line in self.log)
