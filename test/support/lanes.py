"""The dispatcher on lanes under watch for contacts, with a network that can misbehave."""

import itertools
import random

import numpy as np

from done_cpta_ros.model.orders import OrderRequest, PickRequest
from support.dispatch import Bench


def order(name, *points, demand=10.0, **more):
    return OrderRequest(name, tuple(PickRequest(demand, x, y) for x, y in points), **more)


def contacts(site, poses):
    """What overlaps, from true poses alone. It shares no code with traffic control."""
    radii = {name: site.robots[name].radius for name in poses}
    found = [
        f"{one} touches {other}"
        for (one, a), (other, b) in itertools.combinations(poses.items(), 2)
        if (a.x - b.x) ** 2 + (a.y - b.y) ** 2 < (radii[one] + radii[other]) ** 2
    ]
    if (floor := site.floor) is not None:
        for name, pose in poses.items():
            row, column = floor.to_grid(pose.x, pose.y)
            reach = radii[name] / floor.resolution
            top, left = max(int(row - reach), 0), max(int(column - reach), 0)
            rows, columns = np.nonzero(
                ~floor.free[top : int(row + reach) + 1, left : int(column + reach) + 1]
            )
            if (np.hypot(rows + top + 0.5 - row, columns + left + 0.5 - column) < reach).any():
                found.append(f"{name} touches a wall")
    return found


class LaneBench(Bench):
    """Fails at the first contact. The share `noise` of messages is lost, late or repeated."""

    def __init__(self, site, journal_path=None, seed=0, **settings):
        self.noise = 0.0
        self.rng = random.Random(seed)
        self.carried_off = set()
        self.trails = {name: [] for name in site.robots}
        self.moves = {}  # the latest, by robot
        self._released = {}
        self._late = []
        super().__init__(site, journal_path, **settings)

    def step(self, seconds=0.25, sweep=True):
        commands = super().step(seconds, sweep)
        robots = {n: r for n, r in self.fleet.robots.items() if n not in self.carried_off}
        for ago in (seconds * 2 / 3, seconds / 3, 0):
            poses = {name: one.pose_at(self.fleet.now - ago) for name, one in robots.items()}
            assert not (found := contacts(self.site, poses)), f"at {self.fleet.now}: {found}"
        for name, one in robots.items():
            self.trails[name].append(one.pose.point)
        for update in commands.moves:
            self.moves[update.robot] = update
            for move in (move for move in update.moves if move.released):
                assert self._released.setdefault((update.robot, move.number), move) == move
        return commands

    def until(self, condition, most=600):
        try:
            super().until(condition, most)
        except AssertionError:
            for name, one in self.books.robots.items():  # pytest shows it
                stops = [(stop.kind, stop.pose.point) for stop in one.stops]
                print(name, one.pose, one.passage.state, one.passage.waiting_for, stops)
            print([(name, self.status(name).reason) for name in self.books.orders])
            raise

    def passage(self, name):
        return self.books.robots[name].passage

    def track(self, name):
        return self.dispatcher.traffic.control.tracks[name]

    def delivered(self, *names):
        return all(self.status(name).state == "delivered" for name in names)

    def _report(self, robot):
        if not self.noise:
            return super()._report(robot)
        name, now = robot.name, self.fleet.now
        self.dispatcher.odometry(name, self.site.frame, robot.pose, now)
        report = robot.moves.report()
        self._send(lambda: self.dispatcher.move_progress(name, report))
        for result in robot.results():
            self._send(lambda result=result: self.dispatcher.stop_result(name, result))

    def _deliver(self, commands):
        """Routes and moves are latched, so one is lost only where a later one overtakes it."""
        if not self.noise:
            super()._deliver(commands)
        else:
            robots = self.fleet.robots
            for route in commands.routes:
                self._send(lambda r=route: robots[r.robot].accept(r), latched=True)
            for update in commands.moves:
                self._send(lambda u=update: robots[u.robot].moves.accept(u), latched=True)
        due = [act for at, act in self._late if at <= self.fleet.now]
        self._late = [one for one in self._late if one[0] > self.fleet.now]
        for act in due:
            act()

    def _send(self, act, latched=False):
        if arrives := self.rng.random() >= self.noise:
            act()
        if (latched and not arrives) or self.rng.random() < self.noise:
            self._late.append((self.fleet.now + self.rng.uniform(0, 3), act))
