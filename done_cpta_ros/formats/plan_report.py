"""A plan as JSON for programs, and as text for people."""

from __future__ import annotations

import json

from done_cpta_ros.model.routes import PICK
from done_cpta_ros.planning.check import late_picks
from done_cpta_ros.planning.plan import Plan, Stop
from done_cpta_ros.planning.problem import Problem


def plan_json(problem: Problem, plan: Plan) -> str:
    """One JSON object. Its keys are a public interface."""
    routes = [
        {
            "robot": route.robot,
            "travel_time": route.travel_time,
            "stops": [
                {
                    "kind": stop.kind,
                    "target": stop.target,
                    "arrival": stop.arrival,
                    "wait": stop.wait,
                    "departure": stop.departure,
                }
                for stop in route.stops
            ],
        }
        for route in plan.routes
    ]
    late = late_picks(problem, plan)
    return json.dumps(
        {
            "algorithm": plan.algorithm,
            "cost": plan.cost,
            "makespan": plan.makespan,
            "robots_used": plan.robots_used,
            "station_visits": plan.station_visits,
            "seconds": plan.seconds,
            "routes": routes,
            "unassigned": [{"pick": left.pick, "reason": left.reason} for left in plan.unassigned],
            "late": [{"pick": pick, "seconds": seconds} for pick, seconds in late.items()],
        }
    )


def plan_text(problem: Problem, plan: Plan) -> str:
    """A line for each route and for each pick that is late or left out, then the totals."""
    width = max((len(route.robot) for route in plan.routes), default=0)
    lines = [
        f"robot {route.robot:<{width}} done at {route.stops[-1].departure:8.1f} s: "
        + " ".join(map(_stop_text, route.stops))
        for route in plan.routes
    ]
    lines += [f"pick {pick} is {s:.1f} s late" for pick, s in late_picks(problem, plan).items()]
    lines += [f"pick {left.pick} is unassigned: {left.reason}" for left in plan.unassigned]
    totals = {
        "picks": f"{len(problem.picks) - len(plan.unassigned)} of {len(problem.picks)}",
        "robots used": f"{plan.robots_used} of {len(problem.robots)}",
        "station visits": str(plan.station_visits),
        "cost": f"{plan.cost:.1f} s of travel",
        "makespan": f"{plan.makespan:.1f} s",
        "planned in": f"{plan.seconds:.3f} s by {plan.algorithm}",
    }
    return "\n".join([*lines, "", *(f"{name:<15} {value}" for name, value in totals.items())])


def _stop_text(stop: Stop) -> str:
    return stop.target if stop.kind == PICK else f"[{stop.kind} {stop.target}]"
