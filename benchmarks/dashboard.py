"""Frame times of the dashboard in headless Chromium, for a small fleet and a large one.

python benchmarks/dashboard.py [--robots 200] [--picks 2000] [--seconds 10] [--picture FILE]

The real server and page show a scripted shift: every robot drives, and each second all domains,
a quarter of the routes and a tenth of the orders change.
"""

import argparse
import itertools
import math
import sys
import threading
from pathlib import Path

import numpy as np

from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.browser import chromium
from support.web import Served, order_json, pick_json, robot_json, route_json

WIDTH, HEIGHT, CELL = 160, 100, 0.1  # metres; 1.6 million cells
AISLE = 4  # metres from one to the next
REPORT = 0.25  # seconds between fleet states

# Gives the gaps between frames. With `move`, the view pans and zooms at every frame.
MEASURE = """([seconds, move]) => new Promise((resolve) => {
    const canvas = document.getElementById("moving");
    const times = [];
    requestAnimationFrame(function frame(now) {
        times.push(now);
        if (move) {
            const deltaY = 12 * Math.sin((now - times[0]) / 400 + Math.PI);
            canvas.dispatchEvent(new WheelEvent("wheel", { deltaY, clientX: 500, clientY: 500 }));
            const key = times.length % 60 < 30 ? "ArrowLeft" : "ArrowRight";
            canvas.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey: true }));
        }
        if (now - times[0] < 1000 * seconds) requestAnimationFrame(frame);
        else resolve(times.slice(1).map((time, index) => time - times[index]));
    });
})"""


class Shift:
    """Robots that drive up and down the aisles, among picks that wait."""

    def __init__(self, robots, picks):
        rng = np.random.default_rng(0)
        self.picks, self._starts = (
            np.c_[AISLE * rng.integers(1, WIDTH // AISLE, n), rng.uniform(8, HEIGHT - 8, n)]
            .astype(np.float32)
            .astype(float)
            for n in (picks, robots)
        )
        self.names = [f"r{number + 1}" for number in range(robots)]
        racks = np.zeros((int(HEIGHT / CELL), int(WIDTH / CELL)), bool)
        racks[60:-60] = np.abs(np.arange(racks.shape[1]) * CELL % AISLE - AISLE / 2) < 0.6
        racks[::200] = racks[480:520] = False
        self.site = Site(
            "benchmark",
            {f"dock_{n}": StationSpec(Pose(n * WIDTH / 7, 3)) for n in range(1, 7)},
            dict.fromkeys(self.names, RobotSpec(100, 1.5)),
            floor=OccupancyMap(~racks, racks, CELL, (0, 0, 0)),
        )

    def play(self, served, stop):
        for tick in itertools.count():
            phases = tick * REPORT / 4 + np.arange(len(self.names))
            places = self._starts + np.c_[0 * phases, 6 * np.sin(phases)]
            robots = [
                robot_json(name, x, y, math.copysign(1.57, math.cos(phase)), load=40.0)
                for name, (x, y), phase in zip(self.names, places.round(3), phases, strict=True)
            ]
            working = [{**robot, "state": "working"} for robot in robots]
            served.set_fleet(robots=working, open_orders=len(self.picks) // 2)
            if tick % 4 == 0:
                served.on_loop(self._replan, served.allocator, places, tick // 4)
            if stop.wait(REPORT):
                return

    def _replan(self, allocator, places, plan):
        dominant = np.abs(self.picks[:, None] - places).sum(axis=2).argmin(axis=1)
        x, y = self.picks.T.tolist()
        allocator.listener.on_fleet(allocator.fleet)
        allocator.listener.on_domains(
            {"robots": self.names, "x": x, "y": y, "dominant": dominant.tolist()}
        )
        for robot in range(plan % 4, len(self.names), 4 if plan else 1):
            stops = self.picks[dominant == robot].tolist()
            allocator.listener.on_route(route_json(self.names[robot], stops, released=2))
        for order in range(plan % 10, len(x) // 2, 10 if plan else 1):
            picks = [
                pick_json(x[n], y[n], robot=self.names[dominant[n]])
                for n in (2 * order, 2 * order + 1)
            ]
            allocator.set_order(order_json(f"order-{order}", "assigned", picks=picks))


def measure(browser, robots, picks, seconds, picture=None):
    shift = Shift(robots, picks)
    served, stop = Served(shift.site, beat=REPORT), threading.Event()
    player = threading.Thread(target=shift.play, args=(served, stop))
    player.start()
    try:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(served.address)
        page.locator("#orders .row").first.wait_for()
        page.evaluate(MEASURE, [2, False])
        if picture:
            page.screenshot(path=picture)
        for view, move in (("at rest", False), ("pan and zoom", True)):
            gaps = np.array(page.evaluate(MEASURE, [seconds, move]))
            figures = [1000 / gaps.mean(), *np.percentile(gaps, [50, 95, 100])]
            cells = [robots, picks, view, *(f"{figure:.0f}" for figure in figures)]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
        page.close()
    finally:
        stop.set()
        player.join()
        served.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--robots", type=int, default=200)
    parser.add_argument("--picks", type=int, default=2000)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--picture", help="save a screenshot of the large fleet")
    args = parser.parse_args()
    print("| Robots | Picks | View | Frames a second | Median ms | p95 ms | Worst ms |")
    print("| --- " * 7 + "|")
    with chromium() as browser:
        measure(browser, 8, 80, args.seconds)
        measure(browser, args.robots, args.picks, args.seconds, args.picture)


if __name__ == "__main__":
    main()
