"""The routes by which an operator steers traffic."""

from __future__ import annotations

from aiohttp import web

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.areas import Area
from done_cpta_ros.web.allocator import Allocator
from done_cpta_ros.web.bodies import read_json, read_name
from done_cpta_ros.web.fields import Fields
from done_cpta_ros.web.fleet_api import known, respond
from done_cpta_ros.web.mirror import Mirror


class TrafficApi:
    """Each command states an end, not a step, so repeating one is safe."""

    def __init__(self, allocator: Allocator, mirror: Mirror) -> None:
        self._allocator = allocator
        self._mirror = mirror

    def routes(self) -> list[web.RouteDef]:
        return [
            web.patch("/api/areas/{name:.+}", self.set_area),
            web.post("/api/off-floor", self.take_off_floor),
        ]

    async def set_area(self, request: web.Request) -> web.Response:
        body = Fields(await read_json(request), ("open", "polygon"))
        name, is_open = read_name(request, "name"), body.flag("open")
        if polygon := body.numbers("polygon"):
            _check(polygon, is_open)
        await self._mirror.present_fleet()
        return respond(await self._allocator.set_area(name, is_open, polygon))

    async def take_off_floor(self, request: web.Request) -> web.Response:
        name = Fields(await read_json(request), ("robot",)).text("robot")
        robot = await known(self._mirror, name, "robot")
        return respond(await self._allocator.take_off_floor(robot))


def _check(polygon: list[float], is_open: bool) -> None:
    if is_open:
        raise InputError("a polygon is for closing floor; to reopen it, its name is enough")
    if len(polygon) % 2:
        raise InputError(f"polygon has {len(polygon)} numbers; give x, y, x, y and so on")
    Area(tuple(zip(polygon[::2], polygon[1::2], strict=True)))
