"""An order as a user states it, and the checks that it must pass."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterable
from dataclasses import dataclass

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site

MAX_PICKS_PER_ORDER = 1000
MAX_NAME_LENGTH = 200
MAX_COORDINATE = 1e7  # metres; leaves room for UTM
MAX_DUE_IN = 366 * 86400.0


@dataclass(frozen=True, slots=True)
class PickRequest:
    """Goods to collect at a named location, or else at (x, y)."""

    demand: float
    x: float = 0.0
    y: float = 0.0
    location: str = ""
    id: str = ""


@dataclass(frozen=True, slots=True)
class OrderRequest:
    """Picks that belong together."""

    id: str
    picks: tuple[PickRequest, ...]
    station: str = ""
    priority: int = 0
    due_in: float = 0.0  # seconds from acceptance; 0 for no due time

    def pick_id(self, index: int) -> str:
        """The id that the pick was given, or else one made from the order's."""
        return self.picks[index].id or f"{self.id}/{index + 1}"


def check_order(order: OrderRequest, site: Site) -> list[Pose]:
    """Return where a robot stands for each pick, or raise InputError with the cause."""
    check_name("the order's id", order.id)
    if not order.picks:
        raise InputError("the order has no picks")
    if len(order.picks) > MAX_PICKS_PER_ORDER:
        raise InputError(
            f"the order has {len(order.picks)} picks; the limit is {MAX_PICKS_PER_ORDER}"
        )
    if order.station and order.station not in site.stations:
        raise _unknown("station", order.station, site.stations)
    if not 0 <= order.due_in <= MAX_DUE_IN:
        raise InputError(f"due_in is {order.due_in:g}; give seconds from now, up to a year, or 0")
    if not -(2**31) <= order.priority < 2**31:
        raise InputError("priority does not fit in 32 bits")

    poses = []
    seen = set()
    for index, pick in enumerate(order.picks):
        try:
            poses.append(check_pick(pick, site))
        except InputError as error:
            raise type(error)(f"pick {index + 1}: {error}") from None
        if (name := order.pick_id(index)) in seen:
            raise InputError(f"pick {index + 1}: the id {name!r} is used twice in this order")
        seen.add(name)
    return poses


def check_pick(pick: PickRequest, site: Site) -> Pose:
    """Return where a robot stands for the pick, or raise InputError with the cause."""
    check_name("its id", pick.id)
    if not 0 < pick.demand < math.inf:
        raise InputError(f"demand is {pick.demand:g}; it must be a number above zero")
    if pick.location:
        if pick.location not in site.locations:
            raise _unknown("location", pick.location, site.locations)
        pose = site.locations[pick.location]
    elif abs(pick.x) <= MAX_COORDINATE and abs(pick.y) <= MAX_COORDINATE:
        pose = Pose(pick.x, pick.y)
    else:
        raise InputError(
            f"position is ({pick.x:g}, {pick.y:g}); both must be numbers within "
            f"{MAX_COORDINATE:g} m of the origin"
        )
    return Pose(*site.travel.snap(pose.point), pose.yaw)


def check_name(what: str, name: str) -> None:
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"{what} has {len(name)} characters; the limit is {MAX_NAME_LENGTH}")
    if any(ord(letter) < 32 or 0xD800 <= ord(letter) <= 0xDFFF for letter in name):
        raise InputError(f"{what} holds a control character or is not valid Unicode")


def _unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    name = name[:MAX_NAME_LENGTH]
    close = difflib.get_close_matches(name, known, n=1)
    hint = f"; did you mean {close[0]!r}?" if close else ""
    return InputError(f"unknown {kind} {name!r}{hint}")
