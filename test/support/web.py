"""The real web server on loopback, in front of an allocator whose every word the test decides."""

import asyncio
import contextlib
import http.client
import json
import threading
from typing import NamedTuple
from urllib.parse import urlsplit

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.orders import check_order
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec
from done_cpta_ros.web.allocator import Answer, Receipt
from done_cpta_ros.web.guard import Access
from done_cpta_ros.web.server import Server, address_of, listen

NOW = 1000.0  # on the allocator's clock, and nowhere near the wall's
TOKEN = "sixteen-or-more-letters"
ORDER = {"id": "A1", "picks": [{"position": {"x": 3, "y": 4}, "demand": 2}]}
SITE = Site(
    "shed",
    {"dock": StationSpec(Pose(0, 0)), "gate/2": StationSpec(Pose(20, 12))},
    {"r1": RobotSpec(100, 1, Pose(2, 2)), "r2": RobotSpec(50, 1, Pose(18, 2))},
    locations={"A-01": Pose(5, 9)},
)


def robot_json(name, x=0.0, y=0.0, yaw=0.0, **changes):
    pose = {"x": x, "y": y, "yaw": yaw}
    loads = {"max_load": 100.0, "load": 0.0, "speed": 1.0, "battery": None}
    work = {"state": "idle", "reason": "", "paused": False, "stops": 0, "free_in": 0.0}
    return {"name": name, "pose": pose, **loads, **work, **changes}


def fleet_json(site, **changes):
    totals = ["open_orders", "open_picks", "accepted", "delivered", "cancelled", "failed"]
    figures = ["rejected", "plans", "orders_per_hour", "mean_wait", "p95_wait", "planning_seconds"]
    station = {"open": True, "docks": 0, "inbound": 0}
    return {
        "stamp": NOW,
        "site": site.name,
        "instance": "first",
        "robots": [robot_json(name, *spec.start) for name, spec in site.robots.items()],
        "stations": [
            {"name": name, "position": {"x": spec.pose.x, "y": spec.pose.y}, **station}
            for name, spec in site.stations.items()
        ],
        "alarms": [],
        **dict.fromkeys(totals + figures, 0),
        **changes,
    }


def pick_json(x, y, state="open", robot="", demand=2.0):
    position = {"x": x, "y": y}
    return {"id": "p", "state": state, "robot": robot, "position": position, "demand": demand}


def order_json(order_id, state="queued", **changes):
    times = {"stamp": NOW, "waited": 0.0, "expected_delivery": None, "due": None, "late": False}
    rest = {"reason": "", "station": "", "priority": 0, "stranded": 0.0, "surplus": 0.0}
    picks = [pick_json(3, 4, "delivered" if state == "delivered" else "open")]
    return {"id": order_id, "state": state, "picks": picks, **times, **rest, **changes}


def route_json(robot, points, released):
    stops = [
        {"kind": "pick", "pose": {"x": x, "y": y, "yaw": 0.0}, "released": index < released}
        for index, (x, y) in enumerate(points)
    ]
    return {"stamp": NOW, "robot": robot, "revision": 1, "stops": stops, "called_off": []}


class ScriptedAllocator:
    """Takes orders and never moves them. `fleet` is published until it is set to None."""

    def __init__(self, site):
        self.site = site
        self.fleet = fleet_json(site)
        self.requests = {}
        self.orders = {}
        self.commands = []
        self.answer = Answer(True)
        self.wanted = set()

    def listen(self, listener):
        self.listener = listener

    def want(self, kinds):
        self.wanted = kinds

    def set_order(self, order):
        self.orders[order["id"]] = order
        self.listener.on_order(order)

    async def submit_order(self, order):
        order_id = order.id or f"auto-{len(self.orders) + 1}"
        try:
            poses = check_order(order, self.site)
        except InputError as error:
            return Receipt(False, str(error), order_id, refusal="invalid")
        if order_id in self.requests:
            if self.requests[order_id] == order:
                return Receipt(True, "", order_id, repeated=True)
            return Receipt(False, "the id is taken", order_id, refusal="conflict")
        self.requests[order_id] = order
        self.set_order(order_json(order_id, picks=[pick_json(*pose.point) for pose in poses]))
        return Receipt(True, "", order_id)

    async def cancel_order(self, order_id):
        if self.orders.get(order_id, {}).get("state") != "queued":
            return Answer(False, "it is not open")
        self.set_order(order_json(order_id, "cancelled", picks=[pick_json(3, 4, "cancelled")]))
        return Answer(True)

    async def get_order(self, order_id):
        return self.orders.get(order_id)

    async def list_orders(self, finished, offset, limit):
        orders = list(self.orders.values())
        return orders[offset : offset + limit], offset + limit < len(orders)

    async def _command(self, *arguments):
        self.commands.append(arguments)
        return self.answer

    remove_robot = reload_site = _command
    pause_robot = locate_robot = set_station = resolve_stranded = _command
    set_area = take_off_floor = _command


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    """Plain HTTP, which sends paths and headers exactly as given."""

    def __init__(self, address):
        self.address = address
        self.host, self.port = urlsplit(address).hostname, urlsplit(address).port

    def connect(self):
        return contextlib.closing(http.client.HTTPConnection(self.host, self.port, timeout=30))

    def ask(self, method, path, body=None, **headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        data = json.dumps(body).encode() if isinstance(body, dict | list) else body
        with self.connect() as connection:
            connection.request(method, path, data, headers)
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())

    def get(self, path, **headers):
        return self.ask("GET", path, **headers)

    def post(self, body, **headers):
        return self.ask("POST", "/api/orders", body, **headers)

    @contextlib.contextmanager
    def events(self, kinds, last_id=""):
        """Gives an iterator of (kind, data, id)."""
        with self.connect() as connection:
            connection.request(
                "GET", f"/api/events?events={kinds}", None, {"Last-Event-ID": last_id}
            )
            with connection.getresponse() as response:
                assert response.headers["Content-Type"] == "text/event-stream"
                yield _events_in(response)


def _events_in(response):
    fields = {}
    for line in response:
        name, _, value = line.decode().rstrip("\n").partition(": ")
        fields[name] = value
        if name == "data":
            yield fields["event"], json.loads(value), fields.get("id")


class Served(Client):
    """Serves on a thread of its own until closed."""

    def __init__(self, site=SITE, access=None, port=0, beat=0.05):
        access = access or Access()
        self._socket = listen(access.host, port)
        super().__init__(address_of(self._socket))
        self.allocator = ScriptedAllocator(site)
        self.server = Server(site, self.allocator, access)
        self._ready = threading.Event()
        self._thread = threading.Thread(target=asyncio.run, args=[self._serve(beat)])
        self._thread.start()
        assert self._ready.wait(30)

    async def _serve(self, beat):
        self._loop, self._closing = asyncio.get_running_loop(), False
        serving = asyncio.create_task(self.server.serve(self._socket, self._ready.set))
        while not self._closing:
            if fleet := self.allocator.fleet:
                self.allocator.listener.on_fleet(fleet)
            await asyncio.sleep(beat)
        serving.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await serving

    def on_loop(self, function, *arguments):
        """Call a function on the server's thread, and return what it does."""

        async def call():
            return function(*arguments)

        return asyncio.run_coroutine_threadsafe(call(), self._loop).result(30)

    def set_order(self, *arguments, **changes):
        self.on_loop(self.allocator.set_order, order_json(*arguments, **changes))

    def set_fleet(self, **changes):
        self.allocator.fleet = fleet_json(self.allocator.site, **changes)

    def close(self):
        self._closing = True
        self._thread.join()
