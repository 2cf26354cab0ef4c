from dataclasses import fields
from pathlib import Path

import pytest

from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.errors import InputError


def test_the_manual_lists_each_setting_with_its_default():
    page = (Path(__file__).parents[2] / "docs" / "interface.md").read_text()
    for setting in fields(Settings):
        default = "true" if setting.default is True else f"{setting.default:g}"
        assert f"| `{setting.name}` | {default} |" in page


def test_a_value_out_of_range_is_refused_by_name():
    with pytest.raises(InputError, match="robot_timeout is nan"):
        Settings(robot_timeout=float("nan"))
