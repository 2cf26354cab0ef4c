"""The routes that show the fleet and let an operator step in."""

from __future__ import annotations

from aiohttp import web

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.web.allocator import Allocator, Answer
from done_cpta_ros.web.bodies import read_json, read_name
from done_cpta_ros.web.fields import Fields
from done_cpta_ros.web.mirror import Mirror
from done_cpta_ros.web.refusal import Refusal


class FleetApi:
    """Each command states an end, not a step, so repeating one is safe."""

    def __init__(self, allocator: Allocator, mirror: Mirror) -> None:
        self._allocator = allocator
        self._mirror = mirror

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/api/fleet", self.show),
            web.get("/api/learned", self.show_learned),
            web.patch("/api/robots/{name:.+}", self.pause_robot),
            web.patch("/api/stations/{name:.+}", self.set_station),
            web.delete("/api/robots/{name:.+}", self.remove_robot),
            web.post("/api/reload", self.reload_site),
            web.post("/api/locate", self.locate_robot),
            web.post("/api/stranded", self.resolve_stranded),
        ]

    async def show(self, _: web.Request) -> web.Response:
        return web.json_response(await self._mirror.present_fleet())

    async def show_learned(self, _: web.Request) -> web.Response:
        await self._mirror.present_fleet()
        if (learned := self._allocator.learned()) is None:
            raise Refusal(503, "the allocator has not yet said what it has learned; try again")
        return web.json_response(learned)

    async def pause_robot(self, request: web.Request) -> web.Response:
        body = Fields(await read_json(request), ("paused", "recall"))
        paused, recall = body.flag("paused"), body.flag("recall", False)
        robot = await known(self._mirror, read_name(request, "name"), "robot")
        return respond(await self._allocator.pause_robot(robot, paused, recall))

    async def remove_robot(self, request: web.Request) -> web.Response:
        robot = await known(self._mirror, read_name(request, "name"), "robot")
        return respond(await self._allocator.remove_robot(robot))

    async def reload_site(self, _: web.Request) -> web.Response:
        """The allocator reads the file that it was started with, whatever the request holds."""
        await self._mirror.present_fleet()
        return respond(await self._allocator.reload_site())

    async def locate_robot(self, request: web.Request) -> web.Response:
        body = Fields(await read_json(request), ("robot", "x", "y", "yaw"))
        pose = Pose(body.number("x"), body.number("y"), body.number("yaw"))
        robot = await known(self._mirror, body.text("robot"), "robot")
        return respond(await self._allocator.locate_robot(robot, pose))

    async def set_station(self, request: web.Request) -> web.Response:
        is_open = Fields(await read_json(request), ("open",)).flag("open")
        station = await known(self._mirror, read_name(request, "name"), "station")
        return respond(await self._allocator.set_station(station, is_open))

    async def resolve_stranded(self, request: web.Request) -> web.Response:
        body = Fields(await read_json(request), ("robot", "order", "action"))
        robot, order, action = body.text("robot", ""), body.text("order", ""), body.text("action")
        if action not in ("repick", "write_off"):
            raise InputError("action must be 'repick' or 'write_off'")
        if not (robot or order):
            raise InputError("name a robot, an order or both")
        await self._mirror.present_fleet()
        return respond(await self._allocator.resolve_stranded(robot, order, action))


async def known(mirror: Mirror, name: str, kind: str) -> str:
    """`name`, if the fleet has such a robot or station."""
    fleet = await mirror.present_fleet()
    if all(member["name"] != name for member in fleet[f"{kind}s"]):
        raise Refusal(404, f"there is no {kind} {name!r}")
    return name


def respond(answer: Answer) -> web.Response:
    if not answer.accepted:
        raise Refusal(409, answer.reason)
    return web.json_response(answer._asdict())
