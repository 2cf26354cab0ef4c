"""What the web server needs from the allocator, free of ROS types."""

from __future__ import annotations

from collections.abc import Set
from typing import Any, NamedTuple, Protocol

from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.model.pose import Pose

Json = dict[str, Any]  # an object as `openapi.yaml` describes it


class UnavailableError(Exception):
    """The request was not sent, because no allocator is there to take it."""


class NoAnswerError(UnavailableError):
    """The request was sent and not answered, so it may or may not have been carried out."""


class Answer(NamedTuple):
    """Whether a command was carried out, and if not, why."""

    accepted: bool
    reason: str = ""


class Receipt(NamedTuple):
    """Mirrors the response of `SubmitOrder.srv`."""

    accepted: bool
    reason: str = ""
    id: str = ""
    repeated: bool = False
    refusal: str = ""


class Listener(Protocol):
    """Hears what the allocator publishes. Called on the event loop."""

    def on_fleet(self, fleet: Json) -> None: ...

    def on_order(self, order: Json) -> None: ...

    def on_route(self, route: Json) -> None: ...

    def on_domains(self, domains: Json) -> None: ...

    def on_lanes(self, lanes: Json) -> None: ...

    def on_traffic(self, traffic: Json) -> None: ...


class Allocator(Protocol):
    """A running allocator. Each coroutine may raise UnavailableError."""

    def listen(self, listener: Listener) -> None:
        """Start telling `listener` about the fleet and the orders."""

    def want(self, kinds: Set[str]) -> None:
        """Name the kinds of event that have a reader. Only the fleet and orders come unasked."""

    def learned(self) -> Json | None:
        """The latest `Learned`, if one has come."""

    async def submit_order(self, order: OrderRequest) -> Receipt: ...

    async def cancel_order(self, order_id: str) -> Answer: ...

    async def get_order(self, order_id: str) -> Json | None: ...

    async def list_orders(self, finished: int, offset: int, limit: int) -> tuple[list[Json], bool]:
        """One page of the list, and whether more follow."""

    async def pause_robot(self, robot: str, paused: bool, recall: bool) -> Answer: ...

    async def locate_robot(self, robot: str, pose: Pose) -> Answer: ...

    async def remove_robot(self, robot: str) -> Answer: ...

    async def reload_site(self) -> Answer: ...

    async def set_station(self, station: str, is_open: bool) -> Answer: ...

    async def set_area(self, area: str, is_open: bool, polygon: list[float]) -> Answer: ...

    async def take_off_floor(self, robot: str) -> Answer: ...

    async def resolve_stranded(self, robot: str, order_id: str, action: str) -> Answer: ...
