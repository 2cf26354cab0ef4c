"""The service `reload_site`, and the topic by which the other nodes follow it."""

from __future__ import annotations

import secrets
from collections.abc import Callable

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future

from done_cpta_ros.dispatch import replanning
from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.errors import InputError
from done_cpta_ros.model.site import Site
from done_cpta_ros.msg import SiteVersion
from done_cpta_ros.nodes import qos
from done_cpta_ros.nodes.site_watch import TOPIC, Loaded, SiteLoader, version_of
from done_cpta_ros.srv import ReloadSite
from done_cpta_ros.traffic.refuges import refuges


class Reloading:
    """Work goes on while the files are read. Requests that come meanwhile share the answer."""

    def __init__(self, node: Node, dispatcher: Dispatcher, changed: Callable[[], None]) -> None:
        self._node = node
        self._dispatcher = dispatcher
        self._changed = changed
        self._path = dispatcher.books.site.path
        self._answers: list[Future] = []
        self._loader = SiteLoader(node, self._path, self._on_loaded, self._prepare)
        self._versions = node.create_publisher(SiteVersion, TOPIC, qos.LATCHED)
        self._versions.publish(SiteVersion(version=version_of(self._path)))
        group = ReentrantCallbackGroup()
        node.create_service(ReloadSite, "reload_site", self._reload, callback_group=group)

    async def _reload(self, _: object, response: ReloadSite.Response) -> ReloadSite.Response:
        self._answers.append(answer := Future(executor=self._node.executor))
        if not self._loader.busy:
            self._loader.start()
        response.accepted, response.reason = await answer
        return response

    def _prepare(self, site: Site) -> None:
        """On the loader's thread: all that is slow, or that may yet find the site unusable."""
        replanning.warm_up(site, self._dispatcher.books.settings, self._node.get_logger().info)
        if site.lanes:
            refuges(site)

    def _on_loaded(self, loaded: Loaded) -> None:
        try:
            if loaded.site is None:
                raise InputError(loaded.trouble)
            changes = self._dispatcher.reload(loaded.site)
            outcome = True, "; warning: ".join([changes, *loaded.warnings])
        except InputError as error:
            outcome = False, str(error)
            self._node.get_logger().warning(f"the site is not reloaded: {error}")
        else:
            self._changed()
            version = f"{version_of(self._path)}-{secrets.token_hex(4)}"
            self._versions.publish(SiteVersion(version=version))
        answers, self._answers = self._answers, []
        for answer in answers:
            answer.set_result(outcome)
