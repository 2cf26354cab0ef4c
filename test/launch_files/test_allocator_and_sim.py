"""The launch files under the real `ros2 launch`."""

import os
import re
import urllib.request

import pytest

from support.launching import end_cleanly, launch, needs_launch
from support.waiting import wait_until

pytestmark = needs_launch


def test_the_allocator_takes_its_arguments(ros, tmp_path):
    from rcl_interfaces.srv import GetParameters

    journal, params = tmp_path / "a journal.sqlite", tmp_path / "params.yaml"
    params.write_text("/**:\n  ros__parameters:\n    refine_seconds: 0.0\n")
    process = launch(
        ros, "allocator", journal=journal, params_file=params, use_sim_time=True, web=True, port=0
    )
    process.wait_for_log("ready", timeout=300)
    names = ["refine_seconds", "use_sim_time"]
    refine, sim_time = ros.call(GetParameters, "allocator/get_parameters", names=names).values
    assert (refine.double_value, sim_time.bool_value) == (0.0, True)
    assert journal.exists()
    address = wait_until(lambda: re.search(r"http://127\.0\.0\.1:\d+", process.log))[0]
    with urllib.request.urlopen(address) as page:
        assert page.status == 200
    end_cleanly(process, children=2)


def test_the_simulation_delivers_its_orders(ros):
    from done_cpta_ros.msg import FleetState

    states = ros.listen(FleetState, "fleet_state")
    process = launch(ros, "sim", orders=3, time_factor=10)
    wait_until(lambda: states and states[-1].delivered == 3, timeout=300)
    end_cleanly(process, children=3)


def test_a_bad_site_ends_the_launch_with_the_cause(ros, tmp_path):
    process = launch(ros, "sim", site=tmp_path / "missing.yaml")
    process.wait()
    assert "missing.yaml: cannot be read" in process.log


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("allocator", {"web": "yes"}, "web is 'yes'; it must be one of true, false"),
        ("allocator", {"params_file": "missing.yaml"}, "there is no file missing.yaml"),
        ("sim", {"orders": "-1"}, "orders is '-1'; it must be a whole number or endless"),
        ("sim", {"time_factor": "fast"}, "time_factor is 'fast'; it must be a number above 0"),
        ("gazebo", {"gazebo": "classic"}, "it must be one of auto, fortress"),
        ("nav2", {"robots": "r1,r99"}, "the site has no 'r99'"),
    ],
)
def test_a_bad_argument_is_named_and_nothing_starts(ros, name, arguments, cause):
    process = launch(ros, name, **arguments)
    assert process.wait() == 1
    assert cause in process.log
    assert "process started" not in process.log
    with pytest.raises(ProcessLookupError):
        os.killpg(process.popen.pid, 0)
