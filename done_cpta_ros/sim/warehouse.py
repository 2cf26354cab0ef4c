"""The real dispatcher and a simulated fleet on one virtual clock, with nothing between them."""

from __future__ import annotations

from done_cpta_ros.dispatch.dispatcher import Commands, Dispatcher
from done_cpta_ros.dispatch.replanning import Policy
from done_cpta_ros.model.moves import MovesUpdate
from done_cpta_ros.model.routes import RouteUpdate
from done_cpta_ros.sim.fleet import AnyFleet
from done_cpta_ros.sim.member import Member


class Warehouse:
    """Messages arrive at once, and planning takes no virtual time.

    All that robots tell the dispatcher passes through `_report`, and all that it tells them
    through `_deliver`.
    """

    def __init__(self, dispatcher: Dispatcher, fleet: AnyFleet, policy: Policy) -> None:
        self.dispatcher = dispatcher
        self.fleet = fleet
        self.policy = policy
        self.silent: set[str] = set()  # robots that neither hear nor are heard
        self._unheard: dict[str, RouteUpdate] = {}  # the latest, as a latched topic keeps it
        self._unheard_moves: dict[str, MovesUpdate] = {}

    def step(self, seconds: float, sweep: bool = True) -> Commands:
        dispatcher, fleet = self.dispatcher, self.fleet
        fleet.step(seconds)
        dispatcher.advance(fleet.now)
        for robot in fleet.robots.values():
            if robot.name not in self.silent:
                self._report(robot)
        if (state := dispatcher.replanner.due()) is not None:
            dispatcher.replanner.adopt(state, self.policy(state))
        commands = dispatcher.step(sweep)
        self._deliver(commands)
        return commands

    def _report(self, robot: Member) -> None:
        dispatcher, name = self.dispatcher, robot.name
        dispatcher.odometry(name, dispatcher.books.site.frame, robot.pose, self.fleet.now)
        if robot.battery is not None:
            dispatcher.battery(name, robot.battery)
        if robot.moves is not None:
            dispatcher.move_progress(name, robot.moves.report())
        for result in robot.results():
            dispatcher.stop_result(name, result)

    def _deliver(self, commands: Commands) -> None:
        self._unheard.update((route.robot, route) for route in commands.routes)
        for name in self._unheard.keys() - self.silent:
            self.fleet.robots[name].accept(self._unheard.pop(name))
        self._unheard_moves.update((update.robot, update) for update in commands.moves)
        for name in self._unheard_moves.keys() - self.silent:
            if (keeper := self.fleet.robots[name].moves) is not None:
                keeper.accept(self._unheard_moves.pop(name))
