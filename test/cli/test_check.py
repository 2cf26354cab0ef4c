import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from done_cpta_ros.cli.main import main
from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site
from support.pictures import is_a_picture

ROBOT = "capacity: 9, speed: 1"
MAP = "{image: m.png, resolution: 0.1, origin: [0, 0, 0], occupied_thresh: 0.6, free_thresh: 0.1}"


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Checks a site beside a map of two rooms, each 5 m square, with no door between them."""
    monkeypatch.chdir(tmp_path)
    pixels = np.full((50, 100), 254, np.uint8)
    pixels[:, 49:51] = 0
    Image.fromarray(pixels).save("m.png")
    (tmp_path / "m.yaml").write_text(MAP)

    def check(text, *flags):
        (tmp_path / "site.yaml").write_text(text)
        status = main(["check", "site.yaml", *flags])
        out, err = capsys.readouterr()
        return status, out + err

    return check


def test_the_demo_site_is_sound(capsys):
    assert main(["check", str(config_path("aisle_demo.yaml"))]) == 0
    assert capsys.readouterr().out.endswith(": no errors, no warnings\n")


def test_every_fault_of_the_file_is_listed_once(check):
    status, said = check(
        f"""travel: m.yaml
pick_time: -1
colour: red
stations:
  a: {{x: 1, y: 1}}
  b: {{x: 2, y: 1, docks: few}}
  c: {{x: 2}}
chargers: [1]
parking:
  p: {{x: 90, y: 1}}
robots:
  r-1: {{{ROBOT}, start: {{x: 1, y: 1}}}}
  r2: {{capacity: 0,
    speed: fast}}
locations:
  far: {{x: 8, y: 2}}
"""
    )
    assert status == 2
    assert sorted(map(int, re.findall(r"line (\d+):", said))) == [2, 3, 6, 7, 8, 10, 12, 13, 14]
    assert "error: location 'far': no robot can reach (8, 2)" in said
    assert "10 errors" in said


@pytest.mark.parametrize(
    "text", ["", "stations: [", "stations: {}", "travel: no.yaml\nstations: 1"]
)
def test_a_file_that_gives_no_site_fails(check, text):
    assert check(text, "--plot", "site.png")[0] == 2


@pytest.mark.parametrize(
    ("text", "status", "line"),
    [
        ("", 0, "warning: the site lists no robots"),
        (
            f"robots: {{a: {{{ROBOT}}}, b: {{{ROBOT}}}}}",
            0,
            "the start of b is 0.00 m from the start of a",
        ),
        (
            f"locations: {{ice: {{x: 2, y: 2, needs: [cold]}}}}\nrobots: {{a: {{{ROBOT}}}}}",
            1,
            "error: location 'ice' needs 'cold'",
        ),
        ("parking: {p: {x: 1.2, y: 1}}", 0, "station 'west' is 0.20 m from parking place 'p'"),
        (
            f"robots: {{a: {{{ROBOT}, battery: {{range: 9, charge_time: 9}}}}}}",
            0,
            "no charger for the batteries of 'a'",
        ),
        (
            f"robots: {{a: {{{ROBOT}, battery: {{range: 9, charge_time: 9}}}}}}\n"
            "chargers: {c: {x: 1, y: 2}}",
            1,
            "error: from a charger to station 'east' and back is 16 m",
        ),
        (
            f"travel: m.yaml\nrobots: {{a: {{{ROBOT}, start: {{x: 2, y: 2}}}}}}",
            1,
            "error: no way leads from 'east' to the other stations, and no robot starts",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_site_that_loads_may_still_be_wrong(check, text, status, line):
    found, said = check(f"stations: {{west: {{x: 1, y: 1}}, east: {{x: 8, y: 1}}}}\n{text}")
    assert found == status
    assert line in said


def test_the_plot_numbers_the_findings(check):
    text = "travel: m.yaml\nstations: {$a$: {x: 1, y: 1}}\nlocations: {far: {x: 8, y: 2}}"
    assert "error [1]: location 'far'" in check(text, "--plot", "site.png")[1]
    assert is_a_picture("site.png")


def test_traps_and_what_a_lane_file_holds_in_vain_are_named(check):
    Path("nav.yaml").write_text(
        "levels: {L1: {vertices: [[0, 0], [9, 0], [9, 9]],"
        " lanes: [[0, 1, {door_name: gate}], [1, 0, {speed_limit: 0.5}], [1, 2]]}}"
    )
    text = """lanes: nav.yaml
stations: {dock: {x: 0, y: 0}}
locations: {end: {x: 9, y: 9}}
areas: {wet: {polygon: [[1, 1], [2, 1], [2, 2]], speed: 0.5}}
"""
    status, said = check(text, "--plot", "site.png")
    assert status == 1
    assert "warning: nav.yaml: doors are not opened, so these must stand open: 'gate'" in said
    assert re.search(r"error .\d.: location .*end.* cannot be left", said)
    assert is_a_picture("site.png")


def test_derived_lanes_are_written_and_read_back_the_same(check):
    text = f"""travel: m.yaml
stations: {{dock: {{x: 1, y: 1}}}}
locations: {{shelf: {{x: 4, y: 4}}}}
robots: {{a: {{{ROBOT}, start: {{x: 4, y: 1}}}}}}
"""
    status, said = check(text, "--lanes-out", "out.geojson")
    assert (status, "no lanes to write" in said) == (2, True)
    assert check(f"{text}lanes: auto", "--lanes-out", "out.geojson")[0] == 0
    derived = load_site("site.yaml").lanes.graph
    assert check(f"{text}lanes: out.geojson")[0] == 0
    assert load_site("site.yaml").lanes.graph == derived
    status, said = check(f"{text}lanes: out.geojson", "--lanes-out", "./out.geojson")
    assert (status, "write to another" in said) == (2, True)
