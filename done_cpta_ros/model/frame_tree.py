"""TF's frames in the plane, and finding a robot among them."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple

from done_cpta_ros.model.localiser import Localiser, is_usable
from done_cpta_ros.model.pose import Pose, compose
from done_cpta_ros.model.site import RobotSpec, Site

_DEEPEST = 16  # links; TF forbids loops, but nothing enforces that
_MOST_FRAMES = 100_000
_ODOMETRY_DUE = 1.5  # seconds; some bases send none while they stand


class _Link(NamedTuple):
    parent: str
    pose: Pose
    updates: int


class FrameTree:
    """The latest transform to each frame."""

    def __init__(self) -> None:
        self._links: dict[str, _Link] = {}

    def set(self, parent: str, child: str, pose: Pose) -> None:
        child = child.lstrip("/")
        old = self._links.get(child)
        if is_usable(pose) and (old or len(self._links) < _MOST_FRAMES):
            self._links[child] = _Link(parent.lstrip("/"), pose, old.updates + 1 if old else 0)

    def find(self, frame: str, roots: Collection[str]) -> tuple[Pose, int] | None:
        """Where the frame is in one of `roots`, and how often its own link has been sent."""
        pose, at = Pose(0.0, 0.0), frame
        for _ in range(_DEEPEST):
            if (link := self._links.get(at)) is None:
                break
            pose, at = compose(link.pose, pose), link.parent
            if at in roots:
                return pose, self._links[frame].updates
        return None


class TfReader:
    """Corrects a robot's odometry by TF or, where no odometry comes, takes its base's pose."""

    def __init__(
        self,
        site: Site,
        name: str,
        spec: RobotSpec,
        localiser: Localiser,
        odometry: Callable[[str, Pose, float], object],
    ) -> None:
        self.hears_fixes = False
        self._name = name
        self._frames = spec.frames
        self._site_frame = site.frame
        self._roots = site.frames_of(spec)
        self._alone = site.robots.keys() <= {name}
        self._localiser = localiser
        self._odometry = odometry
        self._taken: Pose | None = None
        self._updates = -1
        self._silence = 0.0

    @property
    def is_needed(self) -> bool:
        if self._silence < _ODOMETRY_DUE and self._localiser.pose is not None:
            return bool(self._localiser.odometry_frame) and not self.hears_fixes
        return True

    def hear_odometry(self) -> None:
        self._silence = 0.0

    def wait(self, seconds: float) -> None:
        self._silence += seconds

    def read(self, own: FrameTree, shared: FrameTree) -> None:
        if self._silence < _ODOMETRY_DUE:
            frame = self._localiser.odometry_frame
            found = self._find(own, shared, self._frames.odom, frame) if frame else None
            # A transform that stays the same is no news, and may be older than a restart.
            if found and found[0] != self._taken:
                self._taken = found[0]
                self._localiser.anchor(found[0])
        else:
            found = self._find(own, shared, self._frames.base, "base_link")
            if found and found[1] != self._updates:
                self._taken, self._updates = None, found[1]
                self._odometry(self._site_frame, found[0], 0.0)

    def _find(
        self, own: FrameTree, shared: FrameTree, named: str, usual: str
    ) -> tuple[Pose, int] | None:
        """On a shared TF, a frame without a prefix could be any robot's."""
        frames = [named] if named else [f"{self._name}/{usual}", usual]
        unmistakable = named or self._alone or self._name in usual
        for tree, candidates in ((own, frames), (shared, frames if unmistakable else frames[:1])):
            for frame in candidates:
                if found := tree.find(frame, self._roots):
                    return found
        return None
