"""The bridge's node: each VDA 5050 vehicle of the site under its robot's topics."""

from __future__ import annotations

import time
from pathlib import Path

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.site import Site
from done_cpta_ros.nodes.runtime import state_path
from done_cpta_ros.nodes.site_watch import SiteWatch
from done_cpta_ros.nodes.vda5050.vehicle_link import VehicleLink
from done_cpta_ros.vda5050.broker import Broker

_STEP = 0.05  # seconds


class BridgeNode(Node):
    """Runs in the allocator's namespace. Vehicles keep wall time, and so does the bridge."""

    def __init__(self, site: Site, broker: Broker, folder: Path | None) -> None:
        super().__init__("vda5050")
        self._vehicles: dict[str, VehicleLink] = {}
        self._broker = broker
        self._folder = folder
        self._first = site  # its name is in those of the state files
        try:
            for name in _vehicles_of(site):
                self._add(site, name)
        except BaseException:
            self.destroy_node()
            raise
        SiteWatch(self, site, self._use)
        self.create_timer(_STEP, self._step, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self.get_logger().info(f"ready: {', '.join(self._vehicles)} through {broker}")

    def _use(self, site: Site) -> None:
        """A vehicle whose keys or floor have changed starts afresh, as after a restart."""
        for name in [name for name, link in self._vehicles.items() if not link.fits(site)]:
            self._remove(name)
        for name in _vehicles_of(site):
            try:
                if name not in self._vehicles:
                    self._add(site, name)
            except InputError as error:
                self.get_logger().error(f"{name} is left out: {error}")
        self.get_logger().info(f"the site is reloaded: {', '.join(self._vehicles) or 'no vehicle'}")

    def _add(self, site: Site, name: str) -> None:
        """Take up a vehicle where its state files leave off."""
        path = state_path(self, self._first, f"{name}.json")
        path = self._folder / path.name if self._folder else path
        self._vehicles[name] = VehicleLink(self, site, name, self._broker, path)

    def _remove(self, name: str) -> None:
        """The vehicle drives on to the end of its base."""
        self._vehicles.pop(name).close()

    def destroy_node(self) -> None:
        for name in list(getattr(self, "_vehicles", ())):  # rclpy also ends a node half made
            self._remove(name)
        super().destroy_node()

    def _step(self) -> None:
        for vehicle in self._vehicles.values():
            vehicle.step(time.monotonic())


def _vehicles_of(site: Site) -> list[str]:
    return [name for name, spec in site.robots.items() if spec.vda5050]
