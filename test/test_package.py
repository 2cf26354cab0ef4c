"""The package as an installed whole."""

import subprocess
import sys
import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path

import pytest

import done_cpta_ros
from done_cpta_ros.formats.resources import config_path
from support.waiting import wait_until

ROOT = Path(__file__).parents[1]


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_every_public_name_is_there():
    for name in done_cpta_ros.__all__:
        assert getattr(done_cpta_ros, name).__name__ == name
    assert set(done_cpta_ros.__all__) <= set(dir(done_cpta_ros))
    assert not hasattr(done_cpta_ros, "no_such_name")


def test_importing_the_package_loads_nothing_heavy():
    result = python("import sys, done_cpta_ros; print({'numpy', 'rclpy'} & set(sys.modules))")
    assert result.stdout == "set()\n"


def test_both_routes_give_one_version():
    assert ET.parse(ROOT / "package.xml").findtext("version") == done_cpta_ros.__version__


def test_the_demo_site_is_found_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert config_path("aisle_demo.yaml").is_file()


def test_every_interface_is_generated():
    pytest.importorskip("rclpy", reason="ROS 2 is not installed")
    from done_cpta_ros import msg, srv

    for module, folder in ((msg, "msg"), (srv, "srv")):
        assert {path.stem for path in (ROOT / folder).iterdir()} <= set(dir(module))


def test_generated_messages_cross_real_dds(ros):
    from done_cpta_ros.msg import Order

    heard = ros.listen(Order, "orders")
    ros.publisher(Order, "orders").publish(Order(id="A1"))
    assert wait_until(lambda: heard)[0].id == "A1"


def test_no_folder_has_more_than_20_python_files():
    files = [path for top in ("done_cpta_ros", "test") for path in (ROOT / top).rglob("*.py")]
    folder, count = Counter(path.parent for path in files).most_common(1)[0]
    assert count <= 20, folder


def test_the_tests_mirror_the_layers():
    layers = {path.parent.name for path in ROOT.glob("done_cpta_ros/*/__init__.py")}
    assert {layer for layer in layers if not any((ROOT / "test" / layer).rglob("test_*"))} == set()
