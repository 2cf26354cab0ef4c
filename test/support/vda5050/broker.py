"""Mosquitto on loopback, a client that listens to all of it, and vda-5050-lib's vehicle."""

import json
import shutil
import socket
import subprocess
from pathlib import Path

import paho.mqtt.client as mqtt
import pytest

from done_cpta_ros.vda5050.local_broker import find_mosquitto, free_port
from support.waiting import wait_until

PEER = Path(__file__).parent / "peer"

needs_mosquitto = pytest.mark.skipif(not find_mosquitto(), reason="mosquitto is not installed")
needs_peer = pytest.mark.skipif(
    not (shutil.which("node") and (PEER / "node_modules").is_dir()),
    reason="needs Node.js, and `npm ci` in test/support/vda5050/peer",
)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Mosquitto:
    def __init__(self, folder, *lines):
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._settings = folder / "mosquitto.conf"
        own = ["user root", f"listener {self.port} 127.0.0.1"]
        self._settings.write_text("\n".join([*own, *(lines or ["allow_anonymous true"]), ""]))

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        command = [find_mosquitto(), "-c", self._settings]
        self._process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        wait_until(lambda: listens(self.port), what="mosquitto")

    def kill(self):
        self._process.kill()
        self._process.wait()


class Tap:
    """`heard` grows with the topic and the content of each message that is JSON."""

    def __init__(self, broker):
        self.heard, self._latest, self._ready = [], {}, False
        versions = getattr(mqtt, "CallbackAPIVersion", None)
        self.client = mqtt.Client(*([versions.VERSION2] if versions else []))
        self.client.on_connect = lambda client, *_: client.subscribe("#")
        self.client.on_subscribe = lambda *_: setattr(self, "_ready", True)
        self.client.on_message = self._hear
        self.client.reconnect_delay_set(0.1, 0.1)
        self.client.connect("127.0.0.1", broker.port)
        self.client.loop_start()
        wait_until(lambda: self._ready)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.disconnect()

    def _hear(self, _client, _data, message):
        if message.payload.startswith(b'{"') and message.payload.endswith(b"}"):
            said, (*_, serial, topic) = json.loads(message.payload), message.topic.split("/")
            self.heard.append((message.topic, said))
            self._latest[serial, topic] = said
            if position := said.get("agvPosition"):
                self._latest[serial] = position["x"], position["y"]

    def on(self, ending):
        return [message for topic, message in self.heard[:] if topic.endswith(ending)]

    def state(self, serial):
        return self._latest.get((serial, "state"), {})

    def pose(self, serial):
        return self._latest[serial]


def start_peer(zone, broker, serial, x, y, **options):
    words = [broker.port, serial, x, y, json.dumps(options)]
    return zone.spawn(["node", PEER / "vehicle.js", *words])
