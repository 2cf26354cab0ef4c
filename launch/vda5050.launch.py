"""The allocator, and the bridge to the site's VDA 5050 vehicles."""

from done_cpta_ros.errors import InputError
from done_cpta_ros.nodes import launching
from done_cpta_ros.vda5050.broker import read_broker

BROKER = [
    ("broker", "mqtt://localhost:1883", "The broker; mqtts:// for TLS"),
    ("username", "", "The bridge's user name; empty for $DONE_CPTA_MQTT_USERNAME"),
    ("password_file", "", "Holds the password; empty for $DONE_CPTA_MQTT_PASSWORD"),
    ("ca_file", "", "Who may sign the broker's certificate; empty for the system's authorities"),
    ("cert_file", "", "The bridge's own certificate"),
    ("key_file", "", "That certificate's key"),
]


def nodes(context):
    site = context.launch_configurations["site"]
    values = {name: context.launch_configurations[name] for name, *_ in BROKER}
    read_broker(*values.values())  # first: launch prints the command line of a node that fails
    if not any(robot.vda5050 for robot in launching.site_with_robots(context).robots.values()):
        raise InputError(f"{site}: no robot has the key vda5050; name your own file with site:=")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in values.items() if value]
    yield launching.node(context, "done_cpta_ros", "vda5050", site, *flags, essential=True)


def generate_launch_description():
    return launching.description(BROKER, nodes=nodes)
