"""Capacitated design under a time limit."""

from .. import tables
from ..context import Context
from ..jobs import Job, Results, hopsnd_job
from .capacity import sndlib_case

SUMMARY = "capacitated design of larger networks: the design and bound after 60 s"
TIME_LIMIT = 60.0
CASES = ("nobel-us", "nobel-germany", "germany50 --modular --fail-each-link")


def plan(context: Context) -> list[Job]:
    limit = context.time_limit(TIME_LIMIT)
    cases = [sndlib_case(context, name) for name in CASES if context.selected(name)]
    return [hopsnd_job(case, "capacity", limit) for case in cases]


def report(context: Context, results: Results) -> str:
    headings = ["case", "status", "cost", "bound", "gap", "first design (s)", "time (s)", "MB"]
    lines = [
        [
            job.case.name,
            row.status,
            tables.number(row.objective),
            tables.number(row.bound),
            tables.number(row.gap, ".2%"),
            tables.seconds(row.first_design_seconds),
            tables.seconds(row.seconds),
            tables.number(row.peak_mb, ".0f"),
        ]
        for job, row in results.items()
    ]
    return tables.table(headings, lines)
