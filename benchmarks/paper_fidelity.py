"""Sets the results of `done-cpta bench` beside the authors' program and their published tables.

Usage: python benchmarks/paper_fidelity.py DATA bench/results.csv...
"""

from __future__ import annotations

import csv
import sys
from pathlib import Path
from statistics import fmean


def read(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def ratio(pairs: list[tuple[dict[str, str], dict[str, str]]], ours: str, theirs: str) -> str:
    mine = fmean(float(run[ours]) for run, _ in pairs)
    other = fmean(float(row[theirs]) for _, row in pairs)
    return f"{mine:9.1f} / {other:9.1f} = {mine / other:.3f}"


def main(data: Path, results: list[Path]) -> None:
    runs = [run for path in results for run in read(path)]
    reference = {row["file"].split(".")[0]: row for row in read(data / "reference_results.csv")}
    published = {row["instance"]: row for row in read(data / "published_results.csv")}
    for title, algorithm, table, prefix in (
        ("DoNe-CPTA / the authors' program on the same files", "done-cpta", reference, ""),
        ("DoNe-CPTA / published", "done-cpta", published, "done_"),
        ("a-nCAR / published", "a-ncar", published, "ancar_"),
    ):
        print(title)
        for family in ("SMT", "WMT", "RMT", "XMT"):
            pairs = [
                (run, table[name])
                for run in runs
                if (run["family"], run["algorithm"]) == (family, algorithm)
                and (name := Path(run["file"]).name.split(".")[0]) in table
            ]
            if pairs:
                cost = ratio(pairs, "cost", f"{prefix}cost")
                robots = ratio(pairs, "robots_used", f"{prefix}robots")
                print(f"  {family} {len(pairs):3} files   cost {cost}   robots {robots}")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), [Path(word) for word in sys.argv[2:]])
