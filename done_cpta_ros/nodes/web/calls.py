"""Service calls that an asyncio loop awaits while the node spins on another thread."""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import Mapping
from typing import Any

from rclpy.client import Client
from rclpy.node import Node

from done_cpta_ros.web.allocator import NoAnswerError, UnavailableError

ANSWER_TIME = 10.0  # seconds
_DISCOVERY_TIME = 2.0
_AT_ONCE = 8  # a service keeps ten requests by default, and drops the oldest


class ServiceCalls:
    """One client for each of `services`, which maps names to types."""

    def __init__(self, node: Node, services: Mapping[str, Any]) -> None:
        self._node = node
        self._clients = {name: node.create_client(kind, name) for name, kind in services.items()}
        self._turns = asyncio.Semaphore(_AT_ONCE)

    async def call(self, service: str, **fields: Any) -> Any:
        """The response. Raises UnavailableError, or NoAnswerError if the request may have left."""
        client = self._clients[service]
        try:
            await asyncio.wait_for(_discovered(client), _DISCOVERY_TIME)
        except asyncio.TimeoutError:
            raise UnavailableError(f"the allocator's service {service} cannot be reached") from None
        try:
            request = client.srv_type.Request(**fields)
            return await asyncio.wait_for(self._exchange(client, request), ANSWER_TIME)
        except asyncio.TimeoutError:
            raise NoAnswerError(
                f"the allocator did not answer within {ANSWER_TIME:g} s, and may yet do as asked"
            ) from None

    async def _exchange(self, client: Client, request: Any) -> Any:
        loop = asyncio.get_running_loop()
        answer = loop.create_future()
        sent = []

        def settle(response: Any) -> None:
            if not answer.done():
                answer.set_result(response)

        def send() -> None:
            sent.append(client.call_async(request))
            sent[0].add_done_callback(lambda done: loop.call_soon_threadsafe(settle, done.result()))

        def forget() -> None:
            with contextlib.suppress(KeyError):
                for future in sent:
                    client.remove_pending_request(future)

        async with self._turns:
            # On the executor's thread, or a quick response could arrive before its future exists.
            self._on_executor(send)
            try:
                return await answer
            except asyncio.CancelledError:
                self._on_executor(forget)
                raise

    def _on_executor(self, work: Any) -> None:
        if executor := self._node.executor:
            executor.create_task(work)


async def _discovered(client: Client) -> None:
    while not client.service_is_ready():
        await asyncio.sleep(0.05)
