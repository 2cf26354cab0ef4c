"""Traffic in the journal. After a restart every robot has its floor, its plan and its turn."""

from __future__ import annotations

import zlib
from typing import Any

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.traffic import aims
from done_cpta_ros.traffic.control import Control
from done_cpta_ros.traffic.tracks import Goal, Step, Track

Row = dict[str, Any]
_KINDS = ("plan", "turn", "mark")


class Saved:
    """Three rows a robot. A plan's times give its turn, so those on disk are from one retiming."""

    def __init__(self, books: Books, control: Control) -> None:
        self._books = books
        self._control = control
        self._versions: dict[str, tuple[Track, int]] = {}
        self._marks: dict[str, Row] = {}
        self._retimed_at: int | None = None
        lanes = books.site.lanes
        assert lanes is not None
        sizes = sorted((name, one.radius, one.deviation) for name, one in books.site.robots.items())
        self._layout = zlib.crc32(repr((lanes.graph, lanes.areas, sizes)).encode())

    def note(self) -> None:
        """Hand the books what has changed, for their next transaction."""
        rows, control = self._books.unsaved_traffic, self._control
        for name in self._versions.keys() - control.tracks.keys():
            del self._versions[name], self._marks[name]
            rows.update((f"{kind}:{name}", None) for kind in _KINDS)
        planned = [
            one for one in control.changed if self._versions.get(one.name) != (one, one.version)
        ]
        for track in planned:
            self._versions[track.name] = track, track.version
            steps = [_step_row(step) for step in (track.head, *track.steps)]
            rows[f"plan:{track.name}"] = {
                "first": track.head.number,
                "steps": steps,
                "layout": self._layout,
            }
        if planned and self._retimed_at != control.retimed_at:
            self._retimed_at = control.retimed_at
            planned += [track for track in control.tracks.values() if track.steps]
        for track in planned:
            starts = [step.start - control.retimed_at for step in track.steps]
            rows[f"turn:{track.name}"] = {"first": track.head.number + 1, "starts": starts}
        for track in control.changed:
            mark = {"finished": track.head.number, "released": track.released}
            if mark != self._marks.get(track.name):
                rows[f"mark:{track.name}"] = self._marks[track.name] = mark

    def restore(self, rows: dict[str, Row]) -> None:
        """If the lanes or the robots' sizes have changed, only the released moves are kept."""
        books, control = self._books, self._control
        plans = {key[5:]: row for key, row in rows.items() if key.startswith("plan:")}
        same = all(row["layout"] == self._layout for row in plans.values())
        for name, plan in plans.items():
            if name not in books.robots:
                books.unsaved_traffic.update((f"{kind}:{name}", None) for kind in _KINDS)
                continue
            mark, turn = rows[f"mark:{name}"], rows[f"turn:{name}"]
            head, *steps = plan["steps"][mark["finished"] - plan["first"] :]
            starts = turn["starts"][mark["finished"] + 1 - turn["first"] :]
            body, now = aims.body_of(books.robots[name]), aims.millis(books.now)
            track = control.place(name, body, tuple(head[1]), head[2], mark["finished"], now)
            track.head.goal = _step_from(track, head, 0).goal
            kept = steps if same else steps[: mark["released"]]
            control.restore(
                track,
                [_step_from(track, *pair) for pair in zip(kept, starts, strict=False)],
                mark["released"],
            )


def _step_row(step: Step) -> list[Any]:
    heading = round(step.heading, 3)
    return [step.origin, step.point, heading, step.speed, step.deviation, step.takes, step.goal]


def _step_from(track: Track, row: list[Any], start: int) -> Step:
    origin, point, heading, speed, deviation, takes, goal = row
    goal = goal and Goal(goal[0], tuple(goal[1]), *goal[2:])
    place = tuple(origin), tuple(point), heading
    return Step(track, *place, speed, deviation, start, start + takes, takes, goal)
