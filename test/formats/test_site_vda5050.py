import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.site import load_site


def read(tmp_path, *keys):
    robots = [f"  v{n}: {{capacity: 1, speed: 1, vda5050: {{{k}}}}}" for n, k in enumerate(keys)]
    path = tmp_path / "site.yaml"
    path.write_text("\n".join(["stations: {s: {x: 0, y: 0}}", "robots:", *robots]))
    return load_site(path).robots["v0"].vda5050


@pytest.mark.parametrize(
    ("keys", "topic"),
    [
        ("", "uagv/v2/acme/017/order"),
        (", version: 3.0", "vda5050/v3/acme/017/order"),
        (", version: 2.1.0, interface: hall", "hall/v2/acme/017/order"),
    ],
)
def test_the_version_gives_the_topics(tmp_path, keys, topic):
    assert read(tmp_path, f"manufacturer: acme, serial: 017{keys}").topic("order") == topic


def test_parameters_have_the_types_that_they_are_written_in(tmp_path):
    given = "{a: 17, b: '17', c: 017, d: -0.5, e: true, f: no, g: [1, x], h: {i: 1}}"
    pick = read(tmp_path, f"manufacturer: m, serial: s, pick: {given}").pick
    assert list(pick.values()) == [17, "17", "017", -0.5, True, "no", [1, "x"], {"i": 1}]


@pytest.mark.parametrize("name", ["a/b", "+", "a#", "$SYS", "", "a\\0"])
@pytest.mark.parametrize("key", ["manufacturer", "serial", "interface"])
def test_a_name_that_would_change_a_topic_is_refused(tmp_path, key, name):
    keys = {"manufacturer": "m", "serial": "s", key: f'"{name}"'}
    with pytest.raises(InputError, match=f"line 3: robots.v0.vda5050.{key}: .* MQTT topic"):
        read(tmp_path, ", ".join(f"{key}: {value}" for key, value in keys.items()))


def test_an_unknown_version_and_a_vehicle_listed_twice_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"'1\.1' is not one of"):
        read(tmp_path, "manufacturer: m, serial: s, version: 1.1")
    with pytest.raises(InputError, match="v1: it has the same manufacturer and serial as v0"):
        read(tmp_path, *["manufacturer: m, serial: s"] * 2)
