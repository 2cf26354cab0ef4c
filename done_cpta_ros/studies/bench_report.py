"""What `done-cpta bench` reports: a row for each run, the paper's summary, and its box plots."""

from __future__ import annotations

import operator
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from matplotlib.figure import Figure
from scipy.stats import mannwhitneyu

from done_cpta_ros.formats.output import writing
from done_cpta_ros.formats.safe_csv import write_csv
from done_cpta_ros.studies.figures import literal, save

FILES = ("results.csv", "summary.csv", "boxplots.png")

_MEASURES = {"cost": "cost (s of travel)", "robots_used": "robots used", "seconds": "time (s)"}


class Run(NamedTuple):
    """One algorithm on one file. The fields are the columns of results.csv."""

    file: str
    family: str
    algorithm: str
    picks: int
    robots: int
    cost: float
    makespan: float
    robots_used: int
    station_visits: int
    unassigned: int
    seconds: float
    faults: int


class Summary(NamedTuple):
    """One algorithm on one family: means, and a comparison with the last algorithm listed."""

    family: str
    algorithm: str
    instances: int
    cost: float
    robots_used: float
    seconds: float
    cost_change: float | None = None  # per cent; the mean over the instances, as in the paper
    cost_p: float | None = None  # two-sided Mann-Whitney U
    robots_used_p: float | None = None
    seconds_p: float | None = None


Samples = dict[str, list[float]]  # for each measure, a value an instance


def family_of(path: Path) -> str:
    """What a file's name starts with: SMT for SMT-t101-r25-d4.1.vrp."""
    return re.split(r"[-_.\d]", path.name)[0] or "other"


def summarise(runs: Sequence[Run]) -> list[Summary]:
    """A row for each family and algorithm."""
    rows = []
    for family, algorithms in _samples(runs).items():
        *_, baseline = algorithms.values()
        for algorithm, samples in algorithms.items():
            figures = [fmean(samples[measure]) for measure in _MEASURES]
            if samples is not baseline and all(baseline["cost"]):
                ratios = map(operator.truediv, samples["cost"], baseline["cost"])
                figures.append(100 * (fmean(ratios) - 1))
                figures += [float(mannwhitneyu(samples[m], baseline[m]).pvalue) for m in _MEASURES]
            rows.append(Summary(family, algorithm, len(samples["cost"]), *figures))
    return rows


def summary_text(rows: Sequence[Summary]) -> str:
    """The summary as a table."""
    styles = ("", "", "d", ".1f", ".1f", ".4f", "+.1f", ".2g", ".2g", ".2g")
    table = [[*Summary._fields[:6], "cost %", "p cost", "p robots", "p time"]]
    table += [
        [
            "" if cell is None else format(cell, style)
            for cell, style in zip(row, styles, strict=True)
        ]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if style else cell.ljust(width)
            for cell, width, style in zip(line, widths, styles, strict=True)
        ).rstrip()
        for line in table
    )


def write_report(folder: Path, runs: Sequence[Run]) -> None:
    """Write FILES."""
    results, summary, plots = (folder / name for name in FILES)
    with writing(results):
        write_csv(results, Run._fields, runs)
    write_csv(summary, Summary._fields, summarise(runs))
    save(_box_plots(runs), plots)


def _samples(runs: Sequence[Run]) -> dict[str, dict[str, Samples]]:
    """By family and algorithm. As in the paper, the variations of an instance count as one."""
    groups: dict[tuple[str, str], dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        groups[run.family, run.algorithm][re.sub(r"\.\d+\.\w+$", "", run.file)].append(run)
    samples: dict[str, dict[str, Samples]] = defaultdict(dict)
    for (family, algorithm), instances in groups.items():
        samples[family][algorithm] = {
            measure: [fmean(getattr(run, measure) for run in own) for own in instances.values()]
            for measure in _MEASURES
        }
    return samples


def _box_plots(runs: Sequence[Run]) -> Figure:
    families = _samples(runs)
    names = list(dict.fromkeys(run.algorithm for run in runs))
    figure = Figure(figsize=(14, 4.8), layout="constrained")
    width, keys = 0.8 / len(names), {}
    for axes, (measure, label) in zip(figure.subplots(1, 3), _MEASURES.items(), strict=True):
        for place, algorithms in enumerate(families.values()):
            for name, samples in algorithms.items():
                index = names.index(name)
                keys[name] = axes.boxplot(
                    samples[measure],
                    positions=[place - 0.4 + (index + 0.5) * width],
                    widths=0.85 * width,
                    patch_artist=True,
                    boxprops={"facecolor": f"C{index}"},
                    medianprops={"color": "black"},
                    flierprops={"markersize": 3},
                )["boxes"][0]
        axes.set_xticks(range(len(families)), [literal(family) for family in families])
        axes.set(ylabel=label, yscale="log" if measure == "seconds" else "linear")
        axes.grid(axis="y", alpha=0.3)
    figure.axes[1].legend(
        keys.values(), keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3, frameon=False
    )
    return figure
