import contextlib

import pytest

from done_cpta_ros.web import mirror
from support.browser import chromium, show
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


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def blank(browser):
    """A page that fails the test if its script throws, breaks the policy or asks another host."""
    page = browser.new_page(viewport={"width": 1100, "height": 700})
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda sent: "//127.0.0.1:" in sent.url or faults.append(sent.url))
    yield page
    page.close()
    assert faults == []


@pytest.fixture
def page(blank, served):
    return show(blank, served)
