"""Puts the routes together and serves them."""

from __future__ import annotations

import asyncio
import contextlib
import os
import socket
from collections.abc import Callable
from pathlib import Path

import yaml
from aiohttp import web
from aiohttp.typedefs import Handler

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.site import Site
from done_cpta_ros.web.allocator import Allocator
from done_cpta_ros.web.fleet_api import FleetApi
from done_cpta_ros.web.guard import Access, Guard, add_safety_headers
from done_cpta_ros.web.metrics import Metrics
from done_cpta_ros.web.mirror import Mirror
from done_cpta_ros.web.order_api import OrderApi
from done_cpta_ros.web.refusal import Refusal, explain_refusals
from done_cpta_ros.web.site_api import SiteApi
from done_cpta_ros.web.stream import EventStream
from done_cpta_ros.web.traffic_api import TrafficApi

MAX_REQUESTS = 256  # under way at once; each may hold a body
_LAST_ANSWERS = 2.0  # seconds that requests under way get at shutdown
_HERE = Path(__file__).parent


def listen(host: str, port: int) -> socket.socket:
    """Take the port, or raise InputError with the cause. Port 0 takes any free one."""
    if not 0 <= port <= 65535:
        raise InputError(f"the port is {port}; it must be from 0 to 65535")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
        raise InputError(
            f"cannot listen on {host} port {port}: {cause.lower()}; choose another with "
            "--host or --port (--port 0 takes a free one)"
        ) from None


def address_of(listener: socket.socket) -> str:
    """The address at which a browser on this machine finds the dashboard."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


class Server:
    """The dashboard and the HTTP API of one allocator."""

    def __init__(self, site: Site, allocator: Allocator, access: Access) -> None:
        self.mirror = Mirror(allocator, site.travel)
        self.stream = EventStream(self.mirror)
        self._orders, self._places = OrderApi(site, allocator, self.mirror), SiteApi(site)
        self._under_way = 0
        self._openapi = yaml.safe_load((_HERE / "openapi.yaml").read_bytes())

        self.app = web.Application(middlewares=[explain_refusals, Guard(access).check, self._admit])
        self.app.on_response_prepare.append(add_safety_headers)
        self.app.on_shutdown.append(self.stream.close)
        self.app.add_routes(
            [
                *self._orders.routes(),
                *FleetApi(allocator, self.mirror).routes(),
                *TrafficApi(allocator, self.mirror).routes(),
                *self._places.routes(),
                web.get("/api/events", self.stream.serve, allow_head=False),
                web.get("/api/openapi.json", self._describe),
                web.get("/metrics", Metrics(self.mirror).serve),
                web.get("/", self._page, name="page"),
                web.get("/static/{file:.+}", self._page, name="static"),
            ]
        )
        # Listed once, so that no path from a request reaches the file system. This also serves
        # the links that `colcon build --symlink-install` leaves.
        static = _HERE / "static"
        self._files = {path.relative_to(static).as_posix(): path for path in static.rglob("*.*")}

    def use(self, site: Site) -> None:
        """Take the site as it has been read again."""
        self._orders.site = site
        self._places.use(site)
        self.mirror.use(site.travel)

    async def serve(self, listener: socket.socket, on_ready: Callable[[], object]) -> None:
        """Answer requests until cancelled."""
        runner = web.AppRunner(self.app, access_log=None, auto_decompress=False)
        await runner.setup()
        try:
            await web.SockSite(runner, listener).start()
            on_ready()
            await self.mirror.run()
        finally:
            with contextlib.suppress(asyncio.TimeoutError):
                await asyncio.wait_for(runner.cleanup(), _LAST_ANSWERS)

    @web.middleware
    async def _admit(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if self._under_way >= MAX_REQUESTS:
            raise Refusal(503, f"{MAX_REQUESTS} requests are under way already; try again")
        self._under_way += 1
        try:
            return await handler(request)
        finally:
            self._under_way -= 1

    async def _describe(self, _: web.Request) -> web.Response:
        return web.json_response(self._openapi)

    async def _page(self, request: web.Request) -> web.FileResponse:
        path = self._files.get(request.match_info.get("file", "index.html"))
        if path is None:
            raise web.HTTPNotFound
        return web.FileResponse(path)
