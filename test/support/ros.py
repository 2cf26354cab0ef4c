"""Runs the package's commands as real processes, and talks to them over real DDS."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import uuid

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile

from support.waiting import TIMEOUT, wait_until

RELIABLE = QoSProfile(depth=1000)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
EVERY_LATCHED = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
DONE_CPTA = (sys.executable, "-m", "done_cpta_ros")


class Process:
    """A child process in a group of its own, with its output in a file."""

    def __init__(self, command, log_path, env=None):
        self.command = [str(word) for word in command]
        self._log_path = log_path
        with open(log_path, "wb") as log:
            self.popen = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                env={**os.environ, "PYTHONUNBUFFERED": "1", **(env or {})},
                start_new_session=True,
            )

    @property
    def log(self):
        """Standard output and standard error so far."""
        return self._log_path.read_text(errors="replace")

    @property
    def running(self):
        return self.popen.poll() is None

    def wait_for_log(self, text, timeout=TIMEOUT):
        wait_until(lambda: text in self.log or not self.running, timeout, f"{text!r} in the log")
        assert text in self.log, f"{self.command} ended without saying {text!r}"

    def wait(self, timeout=TIMEOUT):
        """The exit code, once it has ended by itself."""
        return self.popen.wait(timeout)

    def interrupt(self):
        """Press Ctrl-C, which reaches the whole group, and return the exit code."""
        return self._end(signal.SIGINT)

    def kill(self):
        return self._end(signal.SIGKILL)

    def _end(self, number):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.popen.pid, number)
        return self.wait()


class Zone:
    """One ROS namespace: the processes in it, and a probe node that spins in a thread."""

    def __init__(self, folder):
        self.namespace = f"/zone_{uuid.uuid4().hex[:8]}"
        self._folder = folder / self.namespace[1:]
        self._folder.mkdir()
        self._processes = []
        self._clients = {}
        self._context = rclpy.Context()
        self._context.init(args=[])
        self.node = rclpy.create_node("probe", namespace=self.namespace, context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._spin, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._processes:
            if process.running:
                # A killed process would leave its shared memory and its DDS port's lock behind.
                os.killpg(process.popen.pid, signal.SIGINT)
        for process in self._processes:
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
            print(f"--- {' '.join(process.command)}\n{process.log}")  # pytest shows it on failure
        self._closing.set()
        self._executor.wake()
        self._thread.join()
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()

    def _spin(self):
        while not self._closing.is_set():
            self._executor.spin_once(timeout_sec=0.1)

    def ros_args(self, **parameters):
        """The arguments that put a node in this namespace, with these parameters."""
        words = ["--ros-args", "-r", f"__ns:={self.namespace}"]
        for name, value in parameters.items():
            words += ["-p", f"{name}:={str(value).lower() if isinstance(value, bool) else value}"]
        return words

    def start(self, *arguments, **parameters):
        """Start `done-cpta ARGUMENTS` in this namespace. Keywords are ROS parameters."""
        return self.spawn([*DONE_CPTA, *arguments, *self.ros_args(**parameters)])

    def start_node(self, module, *arguments, **parameters):
        """Start `main` of `done_cpta_ros.nodes.sim.MODULE` in this namespace."""
        code = f"import sys; from done_cpta_ros.nodes.sim.{module} import main; sys.exit(main())"
        return self.spawn([sys.executable, "-c", code, *arguments, *self.ros_args(**parameters)])

    def spawn(self, command, env=None):
        """Start any command. Its ROS_HOME, and so its default journal, is this zone's."""
        log = self._folder / f"{len(self._processes)}.log"
        self._processes.append(
            Process(command, log, {"ROS_HOME": str(self._folder), **(env or {})})
        )
        return self._processes[-1]

    def listen(self, kind, topic, qos=RELIABLE):
        """A list that grows with each message on the topic."""
        messages = []
        self.node.create_subscription(kind, topic, lambda message: messages.append(message), qos)
        return messages

    def publisher(self, kind, topic, qos=RELIABLE, subscribers=1):
        """A publisher, once it has that many subscribers."""
        publisher = self.node.create_publisher(kind, topic, qos)
        wait_until(
            lambda: publisher.get_subscription_count() >= subscribers, what=f"a reader of {topic}"
        )
        return publisher

    def call(self, kind, service, **fields):
        """The service's answer. DDS can lose one to a new client, so this asks again."""
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service)
        client = self._clients[service]

        def ask():
            if not client.service_is_ready():
                return None
            answered = threading.Event()
            future = client.call_async(kind.Request(**fields))
            future.add_done_callback(lambda _: answered.set())
            answered.wait(5)
            return future.result()

        return wait_until(ask, what=f"an answer from {service}")
