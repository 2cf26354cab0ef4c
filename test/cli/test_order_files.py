import argparse
import json
import subprocess
import sys

import pytest

from done_cpta_ros.cli import order
from done_cpta_ros.cli.main import main
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from support.workbook import workbook

SITE = """stations: {dock: {x: 0, y: 0}}
locations: {L: {x: 1, y: 1}}
robots: {r1: {capacity: 5, speed: 1}}
order_format: {columns: {order: Ref}, unit_weight: 2}
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.yaml").write_text(SITE)
    rows = [["Ref", "Bin", "Qty"], ["A", "L", 3]]
    (tmp_path / "export.xlsx").write_bytes(workbook({"Picks": rows}))


def test_a_flag_overrules_the_site_and_a_warning_reaches_standard_error():
    words = ["plan", "site.yaml", "--orders", "export.xlsx", "--json", "--unit-weight", "1"]
    done = subprocess.run(
        [sys.executable, "-m", "done_cpta_ros", *words], capture_output=True, text=True
    )
    assert json.loads(done.stdout)["unassigned"] == []  # at the site's 6 kg it would not fit
    assert "warning: export.xlsx, sheet 'Picks': read 'Bin' as location" in done.stderr


def test_submit_takes_only_the_format_from_a_site(tmp_path):
    (tmp_path / "site.yaml").write_text(SITE.replace("{L:", "{M:"))
    parser = argparse.ArgumentParser()
    order.add_arguments(parser)
    args = parser.parse_args(["submit", "export.xlsx", "--site", "site.yaml"])
    assert order._orders(args) == [OrderRequest("A", (PickRequest(6, location="L"),))]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--at", "1", "1", "1", "--weight", "2"], "need an order file"),
        (["export.xlsx", "--weight", "0"], "weight: '0' is too small"),
        (["export.xlsx", "--weight", "1", "--unit-weight", "1"], "not both"),
        (["export.xlsx"], "[--column order=TITLE]"),
    ],
)
def test_flags_that_cannot_be_followed_are_refused(capsys, flags, message):
    assert main(["order", "submit", *flags]) == 2
    assert message in capsys.readouterr().err
