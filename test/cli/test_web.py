import socket
from pathlib import Path

import pytest

from done_cpta_ros.cli.main import main

SITE = str(Path(__file__).parents[2] / "config/aisle_demo.yaml")


@pytest.fixture
def refusal(capsys, monkeypatch):
    """The one line with which the command refuses these arguments."""
    monkeypatch.delenv("DONE_CPTA_TOKEN", raising=False)

    def run(*arguments):
        assert main(["web", SITE, *map(str, arguments)]) == 2
        [line] = capsys.readouterr().err.splitlines()
        return line

    return run


def test_a_port_that_cannot_be_had_is_named(refusal):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}: address already in use" in refusal("--port", port)
    assert "65535" in refusal("--port", 70000)


def test_the_token_comes_from_a_file_or_the_environment(refusal, monkeypatch, tmp_path):
    assert "needs a token" in refusal("--host", "127.0.0.2")
    monkeypatch.setenv("DONE_CPTA_TOKEN", "short")
    assert "16 or more" in refusal("--host", "127.0.0.2")
    file = tmp_path / "token"
    assert str(file) in refusal("--token-file", file)
    file.write_text("\n")
    assert "is empty" in refusal("--token-file", file)
