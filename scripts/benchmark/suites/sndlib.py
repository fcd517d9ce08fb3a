"""SNDlib's own problems."""

import argparse
from pathlib import Path
from statistics import fmean

from .. import tables
from ..context import SHARED, Context
from ..jobs import BenchmarkError, Case, Job, Results, hopsnd_job
from .capacity import EXPORT

SUMMARY = "SNDlib's 1,346 problems, by routing and survivability"
TIME_LIMIT = 5.0
#: The letters of a model's name stand for its attributes.
ROUTINGS = {"C": "split", "I": "integer", "S": "single path"}
SURVIVABILITY = {"N": "none", "U": "rerouting", "S": "shared", "P": "1+1"}


def add_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--models",
        type=Path,
        default=SHARED / "sndlib" / "models",
        metavar="DIR",
        help="the folder with SNDlib's model files, such as U-U-M-N-C-A-N-N.txt",
    )
    group.add_argument(
        "--problems",
        type=Path,
        default=SHARED / "sndlib" / "problems.txt",
        metavar="FILE",
        help="the names of the problems, such as polska--D-B-M-N-C-A-N-N, one on each line",
    )


def problem_case(context: Context, name: str) -> Case:
    network, _, model = name.partition("--")
    file = context.options.models / f"{model}.txt"
    if not file.is_file():
        raise BenchmarkError(f"{file} was not found: name its folder with --models")
    return Case(name, context.instance(network), ("--model", str(file)), EXPORT)


def plan(context: Context) -> list[Job]:
    names = context.options.problems.read_text().split()
    cases = [problem_case(context, name) for name in names if context.selected(name)]
    return [hopsnd_job(case, "capacity", context.time_limit(TIME_LIMIT)) for case in cases]


def _line(label: str, runs: Results) -> list[object]:
    statuses = [row.status for row in runs.values()]
    gaps = [row.gap for row in runs.values() if row.gap is not None and not row.solved]
    return [
        label,
        len(runs),
        statuses.count("optimal"),
        statuses.count("infeasible"),
        len(gaps),
        tables.number(fmean(gaps) if gaps else None, ".1%"),
        tables.number(max(gaps, default=None), ".1%"),
        tables.seconds(max(row.seconds for row in runs.values())),
        tables.number(max(row.peak_mb or 0 for row in runs.values()), ".0f"),
    ]


def report(context: Context, results: Results) -> str:
    groups: dict[str, Results] = {}
    for job, row in results.items():
        letters = job.case.name.partition("--")[2].split("-")
        label = f"{ROUTINGS[letters[4]]}, {SURVIVABILITY[letters[-1]]}"
        groups.setdefault(label, {})[job] = row
    headings = ["model", "problems", "optimal", "infeasible", "design and bound"]
    headings += ["their mean gap", "largest", "slowest (s)", "peak memory (MB)"]
    lines = [_line(label, runs) for label, runs in [*sorted(groups.items()), ("all", results)]]
    return tables.table(headings, lines)
