"""The topics, services and parameters of real nodes. They are asked in this process, since DDS
does not tell others how deep a queue is."""

from done_cpta_ros.nodes.allocator.node import AllocatorNode
from done_cpta_ros.nodes.follower.node import FollowerNode
from done_cpta_ros.nodes.runtime import ros_context
from done_cpta_ros.nodes.sim.diff_drive import DiffDriveNode
from done_cpta_ros.nodes.sim.fleet import FleetNode
from done_cpta_ros.nodes.sim.orders import OrdersNode
from support.dispatch import make_site, robot

SITE = make_site({"r1": robot(0)})
NODES = {
    "allocator": lambda folder: AllocatorNode(SITE, folder / "journal.sqlite"),
    "fleet": lambda _: FleetNode(SITE),
    "follower": lambda folder: FollowerNode(SITE, "r1", "cmd_vel", ["pick"], folder / "state"),
    "nav2": lambda folder: FollowerNode(SITE, "r1", "nav2", [], folder / "state"),
    "diff_drive": lambda _: DiffDriveNode(SITE),
    "orders": lambda _: OrdersNode(SITE),
}


def endpoints(name, folder):
    with ros_context(["--ros-args", "-r", "__ns:=/pinned"]):
        node = NODES[name](folder)
        try:
            return [f"is named {node.get_name()}", *_topics(node), *_parameters(node)]
        finally:
            node.destroy_node()


def _topics(node):
    for verb, ends in (("publishes", node.publishers), ("hears", node.subscriptions)):
        for end in ends:
            qos = end.qos_profile
            how = f"{qos.reliability.name} {qos.durability.name} {qos.depth}".lower()
            if not end.msg_type.__module__.startswith("rcl_interfaces"):
                yield f"{verb} {end.topic_name} {_name(end.msg_type)} {how}"
    for service in node.services:
        if _name(service.srv_type).startswith("done_cpta_ros"):
            yield f"serves {service.srv_name} {_name(service.srv_type)}"


def _name(kind):
    return f"{kind.__module__.partition('.')[0]}/{kind.__name__}"


def _parameters(node):
    for name, parameter in node.get_parameters_by_prefix("").items():
        if name not in ("use_sim_time", "start_type_description_service"):
            yield f"parameter {name} = {parameter.value!r}"
            described = node.describe_parameter(name)
            for span in (*described.integer_range, *described.floating_point_range):
                yield f"parameter {name} from {span.from_value} to {span.to_value}"
