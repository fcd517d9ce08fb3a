"""What each of capacity's techniques earns, on the cases of the other suites."""

import argparse
from statistics import fmean

from .. import losses, tables
from ..context import Context
from ..jobs import Case, Job, Results, Row, hopsnd_job
from . import capacity_real, public, scale, shapes

SUMMARY = "cases of shapes, public, scale and capacity_real under each capacity --without NAME"
TIME_LIMIT = 5.0
ALL = "capacity"


def add_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--every", type=int, default=1, metavar="N", help="takes one case in N")


def _cases(context: Context) -> list[Case]:
    jobs = [job for suite in (shapes, public, scale) for job in suite.plan(context)]
    cases = [job.case for job in jobs if job.command == (ALL,) and not job.is_baseline]
    cases += capacity_real.cases(context, is_failing=False)
    cases += capacity_real.cases(context, is_failing=True)
    return [case for case in cases if context.selected(case.name)][:: context.options.every]


def plan(context: Context) -> list[Job]:
    commands = [ALL, *(f"{ALL} --without {name}" for name in context.options.without)]
    limit = context.time_limit(TIME_LIMIT)
    return [hopsnd_job(case, command, limit) for case in _cases(context) for command in commands]


def report(context: Context, results: Results) -> str:
    groups = tables.by_solver(results)
    runs = next((runs for solver, runs in groups.items() if "--without" not in solver), {})
    with_all: dict[Case, Row] = {job.case: row for job, row in runs.items()}
    lines = []
    for solver, runs in groups.items():
        pairs = [(row, with_all[job.case]) for job, row in runs.items() if job.case in with_all]
        lines.append(
            [
                f"`{solver}`",
                f"{sum(row.solved for row in runs.values())} of {len(runs)}",
                f"{fmean(map(losses.gap, runs.values())):.1%}",
                sum(losses.loss(row, default) is not None for row, default in pairs),
                sum(losses.loss(default, row) is not None for row, default in pairs),
            ]
        )
    table = tables.table(["command", "proven", "mean gap", "cases lost", "cases won"], lines)
    return f"{table}\n\nA case is lost or won against the run with all techniques."
