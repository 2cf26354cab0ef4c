"""The dispatcher, the bridge and made-up vehicles on a virtual clock, with lost messages."""

import json
import random

from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.vda5050.guides import LaneGuide, PathGuide
from done_cpta_ros.vda5050.store import Store
from done_cpta_ros.vda5050.vehicle import Vehicle
from done_cpta_ros.vda5050.virtual import VirtualVehicle
from support.dispatch import Bench, make_site, robot

STEP = 0.25


def vehicle(x, version="2.1.0", serial="1", vda=None, **more):
    return robot(x, vda5050=Vda5050("acme", serial, version, "floor", **(vda or {})), **more)


class Machine(VirtualVehicle):
    """`says` overrides keys of its state, and `fails` holds the types of action that fail."""

    def __init__(self, spec, publish, done):
        super().__init__(spec, 2.0, publish)
        self.says, self.fails, self._done = {}, set(), done

    def state(self):
        return super().state() | self.says

    def finish(self, action):
        kind = action["actionType"]
        if kind in self.fails or (kind == "drop" and not self.loads):
            action.update(actionStatus="FAILED", resultDescription="nothing is there")
        else:
            super().finish(action)
            self._done.append((kind, round(self.pose.x, 1)))

    def is_doing(self, kind):
        return bool(self._running) and self._running["actionType"] == kind


class Bridged:
    """One vehicle and its part of the bridge. `cut` holds "up", "down" or both."""

    def __init__(self, rig, name):
        self.rig, self.name, self.spec = rig, name, rig.site.robots[name]
        self.cut, self.loss = set(), 0.0
        self.sent, self.said, self.done, self.warnings = [], [], [], []
        self._queues = {"up": [], "down": []}
        self.machine = Machine(self.spec, self._up, self.done)
        self.store = None
        self.restart_bridge()

    def restart_bridge(self):
        if self.store:
            self.store.close()
        self.store = Store(self.rig.folder / f"{self.name}.json", self.name)
        self.lanes = LaneGuide() if self.rig.site.lanes else None
        guide = self.lanes or PathGuide(self.rig.site.travel_of(self.spec), self.spec)
        self.bridge = Vehicle(self.spec, guide, self.store, self._down, self.warnings.append)
        self._queues["up"].clear()

    def restart_machine(self, keep_load=True):
        old, self.machine = self.machine, Machine(self.spec, self._up, self.done)
        self.machine.pose, self.machine.loads = old.pose, old.loads * keep_load
        self._queues["down"].clear()

    def orders(self):
        return [message for topic, message in self.sent if topic.endswith("/order")]

    def instants(self):
        return [a["actionType"] for _, message in self.sent for a in message.get("actions", ())]

    def _down(self, topic, payload):
        self.sent.append((topic, json.loads(payload)))
        self._pass("down", topic, payload)

    def _up(self, topic, payload):
        self.said.append((topic, payload))
        self._pass("up", topic, payload)

    def _pass(self, way, topic, payload):
        if way not in self.cut and self.rig.rng.random() >= self.loss:
            self._queues[way].append((topic.rpartition("/")[2], payload))

    def step(self, now):
        down, up = self._queues["down"], self._queues["up"]
        while down:
            self.machine.take(*down.pop(0))
        self.machine.step(STEP)
        while up:
            self.bridge.contact.take(*up.pop(0), now)
        if self.name in self.rig.routes:
            self.bridge.accept(self.rig.routes[self.name])
        if self.name in self.rig.moves:
            self.lanes.accept(self.rig.moves[self.name])
        self.bridge.step(now)
        self._report(self.rig.dispatcher, now)

    def _report(self, dispatcher, now):
        bridge, name = self.bridge, self.name
        dispatcher.condition(name, bridge.condition(now))
        pose = bridge.contact.new_pose()
        if (state := bridge.contact.fresh(now)) is None:
            return
        if pose:
            dispatcher.odometry(name, "map", pose, now)
        if self.lanes:
            dispatcher.move_progress(name, self.lanes.keeper.report())
        for result in bridge.keeper.unacknowledged():
            dispatcher.stop_result(name, result)
        dispatcher.capacity(name, bridge.capacity())
        if self.spec.battery:
            dispatcher.battery(name, state.battery)


class Rig(Bench):
    """By default a corridor with the vehicle `v` at its west end."""

    def __init__(self, folder, site=None, seed=0, **settings):
        self.folder, self.rng = folder, random.Random(seed)
        self.vehicles, self.moves = {}, {}
        super().__init__(site or make_site({"v": vehicle(0)}), **settings)
        for name, spec in self.site.robots.items():
            if spec.vda5050:
                self.silent.add(name)
                self.fleet.robots[name].held = True
                self.vehicles[name] = Bridged(self, name)
        self.v = self.vehicles.get("v")

    def step(self, seconds=STEP, sweep=True):
        commands = super().step(STEP, sweep)
        self.moves.update((update.robot, update) for update in commands.moves)
        for bridged in self.vehicles.values():
            bridged.step(self.fleet.now)
        return commands

    def picks(self):
        """Where goods were really picked, by vehicles and by other robots."""
        own = [x for one in self.vehicles.values() for kind, x in one.done if kind == "pick"]
        return sorted(own + [stop.pose.x for _, stop in self.done if stop.kind == "pick"])

    def reason(self, name="v"):
        return self.robot_state(name).state, self.robot_state(name).reason
