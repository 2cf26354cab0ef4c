"""Getting into a real broker, with a password and TLS."""

import shutil
import subprocess

import pytest

from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.vda5050.broker import PASSWORD_VARIABLE, USERNAME_VARIABLE, read_broker
from done_cpta_ros.vda5050.link import Link
from support.vda5050.broker import Mosquitto, Tap, needs_mosquitto
from support.waiting import wait_until

pytestmark = needs_mosquitto

VEHICLE = Vda5050("acme", "017")
SECRET = "s3cret word"


@pytest.fixture
def connect():
    links = []

    def connect(*arguments, **keys):
        links.append(Link(read_broker(*arguments, **keys), VEHICLE, ["state"]))
        return links[-1]

    yield connect
    for link in links:
        link.close()


def echoes(link):
    link.publish(VEHICLE.topic("state"), b"{}")
    return link.take()


def certificate(folder, name):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    cert, key = str(folder / f"{name}.crt"), str(folder / f"{name}.key")
    words = [
        "req",
        "-x509",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:prime256v1",
        "-nodes",
        "-days",
        "2",
    ]
    words += ["-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(["openssl", *words, "-out", cert, "-keyout", key], check=True)
    return cert, key


def test_a_password_comes_from_a_file_or_the_environment(tmp_path, monkeypatch, connect):
    users = tmp_path / "users"
    users.write_text(f"bridge:{SECRET}\n")
    subprocess.run(["mosquitto_passwd", "-U", users], check=True)
    (tmp_path / "secret").write_text(f"{SECRET}\n")
    with Mosquitto(tmp_path, f"password_file {users}") as broker:
        monkeypatch.setenv(USERNAME_VARIABLE, "bridge")
        monkeypatch.setenv(PASSWORD_VARIABLE, "wrong")
        refused = connect(broker.url)
        from_file = connect(broker.url, password_file=str(tmp_path / "secret"))
        monkeypatch.setenv(PASSWORD_VARIABLE, SECRET)
        from_variable = connect(broker.url)
        wait_until(lambda: echoes(from_file) and echoes(from_variable))
        wait_until(lambda: "it refuses the login" in refused.trouble)
        assert "wrong" not in refused.trouble and SECRET not in repr(read_broker(broker.url))


def test_tls_checks_the_brokers_certificate_and_shows_its_own(tmp_path, connect):
    (cert, key), (own, own_key) = certificate(tmp_path, "broker"), certificate(tmp_path, "bridge")
    lines = [f"certfile {cert}", f"keyfile {key}", f"cafile {own}", "require_certificate true"]
    with Mosquitto(tmp_path, *lines, "allow_anonymous true") as broker:
        url = broker.url.replace("mqtt:", "mqtts:")
        trusting = connect(url, ca_file=cert, cert_file=own, key_file=own_key)
        wary = connect(url, cert_file=own, key_file=own_key)
        wait_until(lambda: echoes(trusting))
        wait_until(lambda: "certificate verify failed" in wary.trouble)


def test_a_broker_that_comes_late_is_found_and_its_retained_state_is_not_trusted(tmp_path, connect):
    broker = Mosquitto(tmp_path)
    early = connect(broker.url)
    wait_until(lambda: "Connection refused" in early.trouble)
    with broker, Tap(broker) as tap:
        tap.client.publish(VEHICLE.topic("state"), b'{"old": 1}', retain=True)
        wait_until(lambda: tap.state("017"))
        late = connect(broker.url)
        assert wait_until(lambda: echoes(late))[0].payload == b"{}"
        wait_until(lambda: not early.trouble)
        tap.client.publish(VEHICLE.topic("state"), b"x" * 2_000_000)
        wait_until(lambda: ("state", None) in late.take())
