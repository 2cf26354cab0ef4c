"""Refinement beside PyVRP and OR-Tools, under one cap and through one checker.

    pip install pyvrp ortools
    taskset -c 1 python -m benchmarks.refinement DATA/instances --out results

A peer's result is kept in the output folder and is not taken again; refinement runs each time.
"""

from __future__ import annotations

import argparse
import functools
import json
import math
import re
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.peers.model import to_model
from done_cpta_ros.formats.vrp import read_instance
from done_cpta_ros.planning.arrays import to_arrays
from done_cpta_ros.planning.check import check_plan
from done_cpta_ros.planning.plan import Plan
from done_cpta_ros.planning.problem import Problem
from done_cpta_ros.planning.site_problem import site_problem
from done_cpta_ros.planning.solve import solve
from done_cpta_ros.planning.timeline import timed_routes
from done_cpta_ros.studies.aisles import aisle_warehouse

FAMILIES = ("SMT", "WMT", "aisles")
PEERS = ("pyvrp-cold", "pyvrp-warm", "ortools")
BUDGETS = (0.1, 1.0)
PEER_SECONDS = 10.0
PEER_ROUNDING = 1.001  # peers count in whole numbers, so they may pass the cap by this factor
AISLE_PICKS = (100, 150, 200, 250, 300, 400, 500, 600, 700, 800, 900, 1000)

Shares = dict[str, float]  # of DoNe-CPTA's cost, by solver; inf for a plan that breaks a rule


def instances(data: Path, family: str, tuning: bool) -> Iterator[tuple[str, Callable[[], Problem]]]:
    """Twelve of a family, spread over the sizes. Those for tuning are other ones."""
    if family == "aisles":
        for seed, picks in enumerate(AISLE_PICKS, 101 if tuning else 1):
            yield f"aisles-{picks}-{seed}", functools.partial(_aisles, picks, seed)
        return
    files = sorted(data.rglob(f"{family}-*.vrp"), key=lambda f: int(re.findall(r"\d+", f.name)[0]))
    if not files:
        raise SystemExit(f"{data} holds no {family} instances")
    for file in files[2 if tuning else 7 :: 8][:12]:
        yield file.stem, functools.partial(read_instance, file)


def _aisles(picks: int, seed: int) -> Problem:
    """Orders have one pick, since the peers cannot keep an order to one station."""
    warehouse = aisle_warehouse(picks, seed=seed, order_size=1)
    return site_problem(warehouse.site, warehouse.orders)


def share(problem: Problem, start: Plan, plan: Plan, rounding: float = 1 + 1e-9) -> float:
    """The plan's cost as a share of the start's."""
    sound = not check_plan(problem, plan) and plan.makespan <= start.makespan * rounding
    return plan.cost / start.cost if sound else math.inf


def run_peer(peer: str, problem: Problem, start: Plan) -> dict[str, float]:
    """Building the peer's model does not count against its time."""
    from benchmarks.peers import with_ortools, with_pyvrp

    model = to_model(problem, start)
    wall, cpu = time.perf_counter(), time.process_time()
    if peer == "ortools":
        routes = with_ortools.solve(model, PEER_SECONDS)
    else:
        routes = with_pyvrp.solve(model, PEER_SECONDS, warm=peer == "pyvrp-warm")
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    visits = [model.completed(route) for route in routes]
    plan = Plan(peer, timed_routes(problem, to_arrays(problem), visits), start.unassigned)
    return {"share": share(problem, start, plan, PEER_ROUNDING), "wall": wall, "cpu": cpu}


def kept_peer(file: Path, peer: str, problem: Problem, start: Plan) -> float:
    """The peer's share, from its file if that was made from the same start."""
    if not file.exists() or json.loads(file.read_text())["start"] != start.cost:
        file.write_text(json.dumps({"start": start.cost, **run_peer(peer, problem, start)}))
    return float(json.loads(file.read_text())["share"])


def compare(name: str, problem: Problem, peers: list[str], out: Path) -> Shares:
    """Every solver once on one instance."""
    start = solve(problem)
    shares = {f"ours {b:g} s": share(problem, start, solve(problem, refine=b)) for b in BUDGETS}
    for peer in peers:
        shares[peer] = kept_peer(out / f"{name}.{peer}.json", peer, problem, start)
    return shares


def summarise(family: str, rows: list[Shares], peers: list[str]) -> None:
    """A solver that found no sound plan counts as DoNe-CPTA's cost."""
    _print_row(f"{family} mean", {k: statistics.mean(min(r[k], 1) for r in rows) for k in rows[0]})
    for budget in BUDGETS if peers else ():
        ours = f"ours {budget:g} s"
        margins = [min(row[peer] for peer in peers) - row[ours] for row in rows]
        wins, ties = sum(m > 1e-9 for m in margins), sum(abs(m) <= 1e-9 for m in margins)
        print(f"{ours} is cheaper than the best peer on {wins} of {len(rows)}, equal on {ties}")


def _print_row(name: str, shares: Shares) -> None:
    print(
        f"{name:24}", *(f"{key} {value:.3f}" for key, value in shares.items()), sep="  ", flush=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="a folder that holds the SMT and WMT files")
    parser.add_argument("--out", type=Path, required=True, help="a folder for the peers' results")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    parser.add_argument("--tuning", action="store_true", help="use the instances for tuning")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    for family in args.families:
        rows = []
        for name, load in instances(args.data, family, args.tuning):
            rows.append(compare(name, load(), args.peers, args.out))
            _print_row(name, rows[-1])
        summarise(family, rows, args.peers)


if __name__ == "__main__":
    main()
