"""Makes aisle warehouses: rows of racks, a few popular shelves, light picks and long trips."""

from __future__ import annotations

import itertools
import math
import random
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.formats.orders import write_orders
from done_cpta_ros.formats.output import write_text, writing
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec
from done_cpta_ros.studies.robot_models import MODELS

FILES = ("site.yaml", "orders.csv", "map.yaml", "map.pgm")

# In metres. Aisles run north, and the stations line the south wall.
_RACK_WIDTH, _AISLE_WIDTH, _CROSS_AISLE, _APRON = 1, 3, 3, 7
_BAYS = 20  # a metre each, along one rack
_STAND_OFF = 0.75  # from a rack's face to where a robot stands
_RESOLUTION = 0.25
_PITCH = _RACK_WIDTH + _AISLE_WIDTH
_POPULARITY = 0.8  # Zipf's exponent: a fifth of the shelves get about two thirds of the picks
_FLEET = [model for model in MODELS if 45 <= model.capacity <= 500]


class Warehouse(NamedTuple):
    """A generated site, with Manhattan travel, and what goes with it."""

    site: Site
    orders: list[OrderRequest]
    racks: OccupancyMap


def aisle_warehouse(
    picks: int, robots: int | None = None, seed: int = 0, order_size: int = 5
) -> Warehouse:
    """A warehouse whose floor grows with the picks. Orders have 1 to `order_size` of them."""
    rng = random.Random(seed)
    robots = robots or max(picks // 50, 2)
    rows = min(max(round(math.sqrt(picks) / 2), math.ceil(robots / 12), 3), 200)
    blocks = min(max(round(rows / 7), 1), 8)
    width = rows * _PITCH + _AISLE_WIDTH
    occupied = np.ones((_cells(_APRON + blocks * (_BAYS + _CROSS_AISLE)), _cells(width)), np.bool_)
    occupied[1:-1, 1:-1] = False
    locations = {}
    for row, block in itertools.product(range(rows), range(blocks)):
        x, y = _AISLE_WIDTH + row * _PITCH, _APRON + block * (_BAYS + _CROSS_AISLE)
        occupied[_cells(y) : _cells(y + _BAYS), _cells(x) : _cells(x + _RACK_WIDTH)] = True
        for bay in range(_BAYS):
            name = f"R{row + 1:02}-{block * _BAYS + bay + 1:03}"
            locations[f"{name}W"] = Pose(x - _STAND_OFF, y + bay + 0.5)
            locations[f"{name}E"] = Pose(x + _RACK_WIDTH + _STAND_OFF, y + bay + 0.5)

    count = max(round(math.log(picks + 1) - 2), 1)
    stations = {
        f"dock_{n + 1}": StationSpec(Pose(round(width * (n + 0.5) / count, 1), 1.0))
        for n in range(count)
    }
    starts = rng.sample([Pose(x, y) for x in range(1, width) for y in (3, 4, 5, 6)], robots)
    fleet = {}
    for number, start in enumerate(starts, 1):
        model = rng.choice(_FLEET)
        fleet[f"r{number}"] = RobotSpec(model.capacity, model.speed, start, model.name)
    return Warehouse(
        Site(f"aisles_{picks}_{seed}", stations, fleet, locations=locations),
        _orders(rng, list(locations), picks, order_size),
        OccupancyMap(~occupied, occupied, _RESOLUTION, (0.0, 0.0, 0.0)),
    )


def write_warehouse(folder: Path, warehouse: Warehouse) -> None:
    """Write FILES. The site's travel follows the map of its racks."""
    site, orders, racks = warehouse
    site_file, orders_file, map_file, image_file = (folder / name for name in FILES)

    def place(pose: Pose) -> dict[str, float]:
        return {"x": pose.x, "y": pose.y}

    content = {
        "name": site.name,
        "travel": map_file.name,
        "stations": {name: place(spec.pose) for name, spec in site.stations.items()},
        "robots": {
            name: {
                "model": spec.model,
                "capacity": spec.capacity,
                "speed": spec.speed,
                "start": place(spec.start),
            }
            for name, spec in site.robots.items()
        },
        "locations": {name: place(pose) for name, pose in site.locations.items()},
    }
    description = {
        "image": image_file.name,
        "resolution": racks.resolution,
        "origin": list(racks.origin),
        "negate": 0,
        "occupied_thresh": 0.65,
        "free_thresh": 0.25,
    }
    for file, data in ((site_file, content), (map_file, description)):
        write_text(file, yaml.safe_dump(data, sort_keys=False, default_flow_style=None))
    write_orders(orders_file, orders)
    pixels = np.where(racks.occupied[::-1], 0, 254).astype(np.uint8)
    with writing(image_file):
        image_file.write_bytes(b"P5\n%d %d\n255\n" % pixels.shape[::-1] + pixels.tobytes())


def _orders(rng: random.Random, shelves: list[str], picks: int, most: int) -> list[OrderRequest]:
    rng.shuffle(shelves)
    weights = [rank**-_POPULARITY for rank in range(1, len(shelves) + 1)]
    requests = [
        PickRequest(round(min(max(rng.lognormvariate(1.0, 0.8), 0.1), 25.0), 1), location=shelf)
        for shelf in rng.choices(shelves, weights, k=picks)
    ]
    orders: list[OrderRequest] = []
    taken = 0
    while taken < picks:
        size = rng.randint(1, most)
        orders.append(OrderRequest(f"O{len(orders) + 1}", tuple(requests[taken : taken + size])))
        taken += size
    return orders


def _cells(metres: float) -> int:
    return round(metres / _RESOLUTION)
