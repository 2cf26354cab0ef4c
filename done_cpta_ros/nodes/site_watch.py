"""Reading the site file again while a node runs."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from pathlib import Path
from typing import NamedTuple

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.problems import collecting
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.model.site import Site
from done_cpta_ros.msg import SiteVersion
from done_cpta_ros.nodes import qos

_POLL = 0.05  # wall seconds
TOPIC = "site_version"

Reader = Callable[[Path], Site]


class Loaded(NamedTuple):
    """A site, or else why its file cannot be used."""

    site: Site | None
    trouble: str = ""
    warnings: Sequence[str] = ()


class SiteLoader:
    """Reads on a thread, since a map takes seconds, and calls `done` on the node's own."""

    def __init__(
        self,
        node: Node,
        path: Path | None,
        done: Callable[[Loaded], None],
        prepare: Callable[[Site], object] = lambda site: None,
        read: Reader = load_site,
    ) -> None:
        self._log = node.get_logger()
        self._read = read
        self._path = path
        self._done = done
        self._prepare = prepare
        self._running: Future[Loaded] | None = None
        self._timer = node.create_timer(
            _POLL, self._collect, clock=Clock(clock_type=ClockType.STEADY_TIME)
        )

    @property
    def busy(self) -> bool:
        return self._running is not None

    def start(self) -> None:
        self._running = Future()
        threading.Thread(target=self._load, args=[self._running], daemon=True).start()

    def _load(self, result: Future[Loaded]) -> None:
        try:
            if self._path is None:
                raise InputError("the site did not come from a file")
            with collecting() as problems:
                site = self._read(self._path)
            self._prepare(site)
            result.set_result(Loaded(site, warnings=list(dict.fromkeys(problems.warnings))))
        except InputError as error:
            result.set_result(Loaded(None, str(error)))
        except Exception as error:  # a running fleet must outlast any file
            result.set_result(Loaded(None, f"{self._path} cannot be used: {error!r}"))

    def _collect(self) -> None:
        if (running := self._running) is not None and running.done():
            self._running = None
            for warning in running.result().warnings:
                self._log.warning(warning)
            self._done(running.result())


class SiteWatch:
    """Gives `use` the node's own copy of the site file whenever the allocator has read its own."""

    def __init__(
        self, node: Node, site: Site, use: Callable[[Site], object], read: Reader = load_site
    ) -> None:
        self._node = node
        self._use = use
        self._path = site.path
        self._version = self._taken = version_of(site.path)
        self._loader = SiteLoader(node, site.path, self._on_loaded, read=read)
        if site.path is not None:
            node.create_subscription(SiteVersion, TOPIC, self._on_version, qos.LATCHED)

    def _on_version(self, message: SiteVersion) -> None:
        self._version = message.version
        if self._version != self._taken and not self._loader.busy:
            self._taken = self._version
            self._loader.start()

    def _on_loaded(self, loaded: Loaded) -> None:
        log = self._node.get_logger()
        if not self._taken.startswith(version_of(self._path)):
            log.warning(f"{self._path} differs from the site file that the allocator has read")
        if loaded.site is None:
            log.error(f"the allocator has read its site file, but here {loaded.trouble}")
        else:
            self._use(loaded.site)
        self._on_version(SiteVersion(version=self._version))


def version_of(path: Path | None) -> str:
    """A digest of the site file. The allocator adds a mark to it at each reload."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()[:16] if path else ""
    except OSError:
        return "unreadable"
