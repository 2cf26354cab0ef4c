"""The system's Chromium under Playwright, kept off the network."""

import contextlib
import io
import shutil

import pytest
from PIL import Image

BLUE, ORANGE, RACK, WHITE = (47, 111, 237), (232, 113, 10), (188, 197, 211), (255, 255, 255)

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@contextlib.contextmanager
def chromium():
    """A headless browser. Skips the test if there is none."""
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("there is no chromium on PATH")
    api.expect.set_options(timeout=30_000)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


def on_screen(page, x, y):
    """Where a point of the floor is on the floor's canvas."""
    return page.evaluate(
        """async ([x, y]) => {
            const { camera } = await import("./static/js/floor/floor.js");
            return { x: camera.screenX(x), y: camera.screenY(y) };
        }""",
        [x, y],
    )


def show(page, served):
    page.goto(served.address)
    page.get_by_role("status").filter(has_text="Live").wait_for()
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def colours(page, *points):
    """The colours that the floor shows at these points."""
    picture = Image.open(io.BytesIO(page.locator("#moving").screenshot())).convert("RGB")
    return [picture.getpixel(tuple(map(int, on_screen(page, *at).values()))) for at in points]
