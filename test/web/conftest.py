import contextlib

import pytest

from done_cpta_ros.web import mirror
from support.web import Served


@pytest.fixture
def serve(caplog):
    """Starts servers that end with the test, which fails if one of them logged an error."""
    with contextlib.ExitStack() as stack:
        yield lambda **options: stack.enter_context(contextlib.closing(Served(**options)))
    assert not [record for record in caplog.get_records("call") if record.levelname == "ERROR"]


@pytest.fixture
def served(serve):
    return serve()


@pytest.fixture
def impatient(monkeypatch):
    """The allocator counts as gone sooner."""
    monkeypatch.setattr(mirror, "SILENCE", 0.5)
    monkeypatch.setattr(mirror, "PATIENCE", 0.1)
