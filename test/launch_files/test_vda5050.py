"""The bridge's launch file under the real `ros2 launch`."""

import sys

from done_cpta_ros.formats.resources import config_path
from support.launching import end_cleanly, launch, needs_launch
from support.vda5050.broker import Mosquitto, needs_mosquitto

pytestmark = needs_launch

SITE = config_path("vda5050_demo.yaml")


@needs_mosquitto
def test_the_bridge_finds_its_vehicles(ros, tmp_path):
    with Mosquitto(tmp_path) as broker:
        ros.spawn([sys.executable, "-m", "done_cpta_ros.vda5050.virtual_fleet", SITE, broker.port])
        process = launch(ros, "vda5050", site=SITE, broker=broker.url)
        process.wait_for_log("agv3 is ready for work")
        process.wait_for_log("ready: site", timeout=300)
        end_cleanly(process, children=2)


def test_a_password_in_the_address_is_refused_and_not_logged(ros):
    process = launch(ros, "vda5050", site=SITE, broker="mqtt://me:s3cret@127.0.0.1:1")
    assert process.wait() != 0
    assert "takes no user name or password" in process.log and "s3cret" not in process.log
