"""The demo's process of made-up vehicles. It takes a site file and the port of a local broker."""

from __future__ import annotations

import sys
import time

from done_cpta_ros.formats.site import load_site
from done_cpta_ros.vda5050.broker import Broker
from done_cpta_ros.vda5050.link import Link
from done_cpta_ros.vda5050.virtual import VirtualVehicle

_STEP = 0.05  # seconds


def main(path: str, port: int) -> None:
    site = load_site(path)
    fleet = []
    for spec in site.robots.values():
        if spec.vda5050:
            link = Link(Broker("127.0.0.1", port), spec.vda5050, ("order", "instantActions"))
            fleet.append((link, VirtualVehicle(spec, site.pick_time, link.publish)))
    stepped_at = time.monotonic()
    while True:
        time.sleep(_STEP)
        before, stepped_at = stepped_at, time.monotonic()
        for link, vehicle in fleet:
            for topic, payload in link.take():
                if payload:
                    vehicle.take(topic, payload)
            vehicle.step(stepped_at - before)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
