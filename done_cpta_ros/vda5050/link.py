"""One vehicle's connection to the broker. Each has its own, so that none can hold up another."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import paho.mqtt.client as mqtt

from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.vda5050.broker import Broker
from done_cpta_ros.vda5050.order import new_id
from done_cpta_ros.vda5050.state import MAX_BYTES

_KEEPALIVE = 5  # seconds
_MOST_WAITING = 50  # messages


class Message(NamedTuple):
    topic: str  # its last level
    payload: bytes | None  # None for one that is too large


class _Client(mqtt.Client):
    """Keeps the cause of a failed connection, which paho swallows."""

    trouble = "it has not answered yet"

    def reconnect(self) -> Any:
        try:
            return super().reconnect()
        except OSError as error:
            self.trouble = error.strerror or str(error)
            raise


class Link:
    """Connects in the background, again and again. What is sent meanwhile is lost, not late."""

    def __init__(self, broker: Broker, vehicle: Vda5050, topics: Sequence[str]) -> None:
        self._broker = broker
        self._topics = {vehicle.topic(name): name for name in topics}
        self._waiting: list[Message] = []
        self._lock = threading.Lock()
        self._closed = False
        options: dict[str, Any] = {"client_id": f"donecpta{new_id()}"}
        if versions := getattr(mqtt, "CallbackAPIVersion", None):  # only in paho 2
            options["callback_api_version"] = versions.VERSION2
        self._client = client = _Client(**options)
        client.on_connect, client.on_disconnect = self._on_connect, self._on_disconnect
        client.on_message = self._on_message
        if broker.username:
            client.username_pw_set(broker.username, broker.password or None)
        if broker.tls:
            client.tls_set_context(broker.tls)
        client.reconnect_delay_set(1, 2)
        client.connect_async(broker.host, broker.port, _KEEPALIVE)
        client.loop_start()

    @property
    def trouble(self) -> str:
        cause = self._client.trouble
        return cause and f"the bridge has no connection to {self._broker}: {cause}"

    def publish(self, topic: str, payload: bytes) -> None:
        if not self._client.trouble:
            self._client.publish(topic, payload)

    def take(self) -> list[Message]:
        with self._lock:
            messages, self._waiting = self._waiting, []
        return messages

    def close(self) -> None:
        """Does not wait: the thread may be in the middle of connecting."""
        self._closed = True
        self._client.disconnect()

    def _on_connect(self, client: Any, _data: object, _flags: object, code: Any, *_: Any) -> None:
        if self._closed:
            client.disconnect()
        elif code == 0:
            client.subscribe([(topic, 0) for topic in self._topics])
            client.trouble = ""
        else:
            cause = mqtt.connack_string(code) if isinstance(code, int) else str(code)
            client.trouble = f"it refuses the login ({cause.rstrip('.')})"

    def _on_disconnect(self, client: Any, *_: Any) -> None:
        if not client.trouble.startswith("it refuses"):
            client.trouble = "it has closed the connection, or does not answer"

    def _on_message(self, _client: object, _data: object, message: Any) -> None:
        # A retained message may be of any age.
        if message.retain or (topic := self._topics.get(message.topic)) is None:
            return
        payload = message.payload if len(message.payload) <= MAX_BYTES else None
        with self._lock:
            waiting = self._waiting
            waiting.append(Message(topic, payload))
            while len(waiting) > _MOST_WAITING or _size(waiting) > MAX_BYTES:
                del waiting[0]


def _size(messages: list[Message]) -> int:
    return sum(len(message.payload or b"") for message in messages)
