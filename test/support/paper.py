"""DoNe-CPTA as the paper gives it, with the readings of docs/algorithm.md. Slow on purpose."""

import math
from types import SimpleNamespace


def paper_routes(problem):
    """The targets that each robot visits, for the robots that visit any."""

    def metres(a, b):
        dx, dy = a.x - b.x, a.y - b.y
        manhattan = type(problem.travel).__name__ == "Manhattan"
        return abs(dx) + abs(dy) if manhattan else math.sqrt(dx * dx + dy * dy)

    def best_depot(place):
        return min(problem.stations, key=lambda station: metres(place, station))

    def cost(robot, pick):
        if pick.demand > robot.model.capacity:
            return math.inf  # case 1
        if pick.demand <= robot.room:  # cases 2 and 3
            way, room = metres(robot.at, pick), robot.room - pick.demand
        else:  # cases 4 and 5
            depot = best_depot(robot.at)
            way = metres(robot.at, depot) + metres(depot, pick)
            room = robot.model.capacity - pick.demand
        if not any(other.demand <= room for other in waiting if other is not pick):
            way += metres(pick, best_depot(pick))  # cases 3 and 5
        return way / robot.model.speed

    def compute_domain():
        for robot in robots:
            robot.domain = []
        for pick in waiting:
            costs = [cost(robot, pick) for robot in robots]
            for robot, own in zip(robots, costs, strict=True):
                if own == min(costs) < math.inf:
                    robot.domain.append(pick)

    def go(robot, place):
        robot.arrival = max(robot.arrival, now) + metres(robot.at, place) / robot.model.speed
        robot.at = place
        robot.route.append(place.id)

    waiting, now = list(problem.picks), 0.0
    robots = [
        SimpleNamespace(model=r, at=r, room=r.capacity - r.load, arrival=0.0, route=[])
        for r in problem.robots
    ]
    while True:
        compute_domain()
        queue = [robot for robot in robots if robot.domain]
        if not queue:
            break
        robot = min(queue, key=lambda robot: (max(robot.arrival, now), -len(robot.domain)))
        now = max(now, robot.arrival)
        pick = min(robot.domain, key=lambda pick: cost(robot, pick))
        if robot.room < pick.demand:
            go(robot, best_depot(robot.at))
            robot.room = robot.model.capacity
        else:
            go(robot, pick)
            robot.room -= pick.demand
            waiting.remove(pick)
    for robot in robots:
        if robot.room < robot.model.capacity:
            go(robot, best_depot(robot.at))
    return {robot.model.id: robot.route for robot in robots if robot.route}
