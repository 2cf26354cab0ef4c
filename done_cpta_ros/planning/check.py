"""Checks a plan against its problem. Shares no code with the planners, so it can catch them."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from done_cpta_ros.model.routes import CHARGE, DELIVER, PICK
from done_cpta_ros.planning.plan import Plan, Route, Stop
from done_cpta_ros.planning.problem import Charger, Pick, Problem, Robot, Station

Place = Pick | Station | Charger
Visit = tuple[Stop, Place]


def check_plan(problem: Problem, plan: Plan) -> list[str]:
    """Every broken rule, as one sentence each; empty for a sound plan."""
    robots = {robot.id: robot for robot in problem.robots}
    places: dict[tuple[str, str], Place] = {
        **{(PICK, pick.id): pick for pick in problem.picks},
        **{(DELIVER, station.id): station for station in problem.stations},
        **{(CHARGE, charger.id): charger for charger in problem.chargers},
    }
    if faults := list(_names(plan, robots, places)):
        return faults
    faults += _coverage(problem, plan)
    reached: dict[str, set[str]] = defaultdict(set)  # the stations of each order
    for route in plan.routes:
        robot = robots[route.robot]
        visits = [(stop, places[stop.kind, stop.target]) for stop in route.stops]
        loads = (*_trips(robot, visits, reached), *_slots(robot, visits))
        for fault in (*loads, *_driving(problem, robot, route, visits)):
            faults.append(f"robot {robot.id}: {fault}")
    faults += _idle_loads(problem, plan)
    if problem.one_order_one_station:
        faults += _split_orders(problem, reached)
    return faults + list(_queues(problem, plan))


def late_picks(problem: Problem, plan: Plan) -> dict[str, float]:
    """Seconds past its due time for each late pick. Lateness is no fault: it may be unavoidable."""
    picks = {pick.id: pick for pick in problem.picks}
    cargo = {robot.id: robot.cargo for robot in problem.robots}
    late: dict[str, float] = {}
    for route in plan.routes:
        on_board = list(cargo[route.robot])
        for stop in route.stops:
            if stop.kind == PICK:
                on_board.append(picks[stop.target])
            elif stop.kind == DELIVER:
                late |= {p.id: stop.departure - p.due for p in on_board if stop.departure > p.due}
                on_board = []
    return late


def _names(
    plan: Plan, robots: dict[str, Robot], places: dict[tuple[str, str], Place]
) -> Iterator[str]:
    for robot, count in Counter(route.robot for route in plan.routes).items():
        if robot not in robots:
            yield f"robot {robot} is not in the problem"
        if count > 1:
            yield f"robot {robot} has {count} routes"
    for route in plan.routes:
        if not route.stops:
            yield f"robot {route.robot} has an empty route"
        for stop in route.stops:
            if (stop.kind, stop.target) not in places:
                yield f"robot {route.robot}: {stop.kind} {stop.target} is not in the problem"
    for left in plan.unassigned:
        if (PICK, left.pick) not in places:
            yield f"unassigned pick {left.pick} is not in the problem"


def _coverage(problem: Problem, plan: Plan) -> Iterator[str]:
    left = Counter(item.pick for item in plan.unassigned)
    counts = left + Counter(s.target for r in plan.routes for s in r.stops if s.kind == PICK)
    sizes = Counter(pick.order for pick in _goods(problem))
    for pick in problem.picks:
        if counts[pick.id] != 1:
            yield f"pick {pick.id} appears {counts[pick.id]} times, not once"
        elif pick.id in left:
            tied = problem.one_order_one_station and bool(pick.order) and sizes[pick.order] > 1
            if any(_surely_serves(problem, robot, pick, tied) for robot in problem.robots):
                yield f"pick {pick.id} is unassigned though a robot could serve it"


def _surely_serves(problem: Problem, robot: Robot, pick: Pick, tied: bool) -> bool:
    """A pick that is `tied` to others may have to go to any of the stations."""
    if robot.capacity < pick.demand or robot.battery or any(_objections(robot, pick)):
        return False
    ways = _ways(problem, robot, pick, pick.station)
    starts: list[Robot | Station] = [robot]
    starts += [s for s in problem.stations if _metres(problem, robot, robot, s) < math.inf]
    return (
        bool(ways)
        and (max(ways) if tied else min(ways)) < math.inf
        and all(_metres(problem, robot, start, pick) < math.inf for start in starts)
        and (not robot.loaded or _can_unload(problem, robot))
    )


def _objections(robot: Robot, pick: Pick) -> Iterator[str]:
    if robot.id in pick.barred:
        yield f"is barred from pick {pick.id}"
    if missing := sorted(set(pick.needs) - robot.tags):
        yield f"lacks the tags that pick {pick.id} needs: {', '.join(missing)}"


def _idle_loads(problem: Problem, plan: Plan) -> Iterator[str]:
    routed = {route.robot for route in plan.routes}
    for robot in problem.robots:
        if robot.loaded and robot.id not in routed and _can_unload(problem, robot):
            yield f"robot {robot.id} never delivers its load"


def _can_unload(problem: Problem, robot: Robot) -> bool:
    ways = _ways(problem, robot, robot, robot.bound_for)
    tied = problem.one_order_one_station and any(pick.order for pick in robot.cargo)
    reach = robot.battery.level * robot.battery.range if robot.battery else math.inf
    return bool(ways) and (max(ways) if tied else min(ways)) < reach


def _trips(robot: Robot, visits: Sequence[Visit], reached: dict[str, set[str]]) -> Iterator[str]:
    load, loaded, on_board = robot.load, robot.loaded, list(robot.cargo)
    wanted = {robot.bound_for: "its load"} if loaded else {}
    for _, place in visits:
        if isinstance(place, Pick):
            load, loaded = load + place.demand, True
            on_board.append(place)
            wanted[place.station] = f"pick {place.id}"
            if load > robot.capacity * (1 + 1e-9):
                yield f"carries {load:g} kg after pick {place.id}, over its {robot.capacity:g} kg"
            yield from _objections(robot, place)
        elif isinstance(place, Station):
            if not loaded:
                yield f"delivers nothing at {place.id}"
            for station, what in wanted.items():
                if station not in ("", place.id):
                    yield f"takes {what} to {place.id}, not to {station}"
            for pick in on_board:
                reached[pick.order].add(place.id)
            load, loaded, on_board, wanted = 0.0, False, [], {}
    if loaded:
        yield "ends with goods on board"


def _slots(robot: Robot, visits: Sequence[Visit]) -> Iterator[str]:
    """Goods without an order count as one each, and so does a load with no `cargo`."""
    held = {goods.order or object() for goods in robot.cargo} or ({""} if robot.loaded else set())
    for _, place in visits:
        if isinstance(place, Station):
            held = set()
        elif isinstance(place, Pick) and (order := place.order or object()) not in held:
            held.add(order)
            if robot.slots and len(held) > robot.slots:
                yield f"holds {len(held)} orders after pick {place.id}, with {robot.slots} slots"


def _driving(
    problem: Problem, robot: Robot, route: Route, visits: Sequence[Visit]
) -> Iterator[str]:
    here: Place | Robot = robot
    clock, driven, battery = robot.free_in, 0.0, robot.battery
    level = battery.level if battery else 1.0
    for stop, place in visits:
        name, metres = f"{stop.kind} {stop.target}", _metres(problem, robot, here, place)
        if metres == math.inf:
            yield f"has no way to {name}"
            return
        seconds = robot.motion.seconds(metres)
        if _differ(stop.arrival, arrival := clock + seconds):
            yield f"reaches {name} at {arrival:g} s, not at {stop.arrival:g} s"
        if battery and (level := level - metres / battery.range) < -1e-6:
            yield f"has a flat battery before {name}"
        if isinstance(place, Charger):
            stay, level = battery.charge_time * (1 - level) if battery else 0.0, 1.0
        else:
            stay = place.unload_time if isinstance(place, Station) else problem.pick_time
        if stop.wait < 0 or _differ(stop.departure, stop.arrival + stop.wait + stay):
            yield f"does not stay its wait and {stay:g} s at {name}"
        here, clock, driven = place, stop.departure, driven + seconds
    if _differ(route.travel_time, driven):
        yield f"travels {driven:g} s, not {route.travel_time:g} s"


def _split_orders(problem: Problem, reached: dict[str, set[str]]) -> Iterator[str]:
    """An order may be split only where the problem itself names several stations for it."""
    named: dict[str, set[str]] = defaultdict(set)
    for pick in problem.picks:
        named[pick.order].add(pick.station)
    for robot in problem.robots:
        orders = {pick.order for pick in robot.cargo} - {""}
        shared = {robot.bound_for}.union(*(named[order] for order in orders))
        for stations in [named[order] for order in orders]:
            named.update({order: shared for order, its in named.items() if its is stations})
    for order, stations in reached.items():
        if order and len(stations) > 1 and not stations <= named[order]:
            yield f"order {order} is split over {', '.join(sorted(stations))}"


def _queues(problem: Problem, plan: Plan) -> Iterator[str]:
    """Replay each queue first come, first served, and compare the waits."""
    stops: dict[tuple[str, str], list[Stop]] = defaultdict(list)
    for route in plan.routes:
        for stop in route.stops:
            if stop.kind != PICK:
                stops[stop.kind, stop.target].append(stop)
    sites = [
        (DELIVER, s.id, s.docks, s.booked, s.unload_time, s.changeover) for s in problem.stations
    ]
    sites += [(CHARGE, charger.id, 1, (), 0.0, 0.0) for charger in problem.chargers]
    for kind, name, docks, booked, unload_time, changeover in sites:
        turns = [(time, -1.0, unload_time) for time in booked]  # a booking wins a tie
        turns += [(s.arrival, s.wait, s.departure - s.arrival - s.wait) for s in stops[kind, name]]
        leaving: list[float] = []
        for arrival, wait, stay in sorted(turns):
            leaving = sorted(time for time in leaving if time > arrival)
            start = leaving[-docks] if 0 < docks <= len(leaving) else arrival
            leaving.append(start + stay + changeover)
            if wait >= 0 and _differ(arrival + wait, start):
                yield f"{name}: the wait at {arrival:g} s is {start - arrival:g} s, not {wait:g} s"


def _goods(problem: Problem) -> Iterator[Pick]:
    yield from problem.picks
    for robot in problem.robots:
        yield from robot.cargo


def _ways(problem: Problem, robot: Robot, start: Pick | Robot, station: str) -> list[float]:
    return [_metres(problem, robot, start, s) for s in problem.stations if station in ("", s.id)]


def _metres(problem: Problem, robot: Robot, start: Place | Robot, goal: Place) -> float:
    return problem.travel.for_radius(robot.radius).distance((start.x, start.y), (goal.x, goal.y))


def _differ(first: float, second: float) -> bool:
    # A map's distances are kept in single precision.
    return not math.isclose(first, second, rel_tol=1e-6, abs_tol=1e-6)
