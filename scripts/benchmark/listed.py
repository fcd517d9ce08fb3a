"""Suites whose cases stand in a table, each with the cheapest design that is known."""

import csv
from pathlib import Path
from statistics import fmean

from . import losses, tables
from .context import Context
from .jobs import BenchmarkError, Case, Job, Results, Row, hopsnd_job


def _rows(table: Path) -> dict[str, dict[str, str]]:
    """The rows by their cases' names. The columns are family, file, args and best."""
    with table.open(newline="", encoding="utf-8") as lines:
        rows = list(csv.DictReader(lines))
    failing = " --fail-each-link"
    return {Path(row["file"]).stem + failing * (failing in row["args"]): row for row in rows}


def plan(context: Context, table: Path, limit: float) -> list[Job]:
    jobs = []
    for name, row in _rows(table).items():
        if not context.selected(name):
            continue
        file = context.find_file(row["file"])
        if file is None:
            raise BenchmarkError(
                f"{row['file']} was not found: name its folder with --files, or use --only"
            )
        command, *options = row["args"].split()
        case = Case(name, file, tuple(options), () if command == "bc" else ("--problem", command))
        jobs += context.beside_baseline(hopsnd_job(case, command, limit))
        if row["peers"] == "yes":
            jobs += context.peer_jobs(case, limit)
    return jobs


def report(table: Path, results: Results) -> str:
    rows = _rows(table).items()
    return against_best({name: (row["family"], float(row["best"])) for name, row in rows}, results)


def against_best(known: dict[str, tuple[str, float]], results: Results) -> str:
    """The tables of some runs, given each case's family and the cost of its best known design."""

    def excess(job: Job, row: Row) -> float:
        """How much dearer than the best known a design is. None at all counts as twice as dear."""
        return 1.0 if row.objective is None else row.objective / known[job.case.name][1] - 1

    groups: dict[str, Results] = {}
    for job, row in results.items():
        groups.setdefault(f"{known[job.case.name][0]}, {tables.heading(job)}", {})[job] = row
    summary = [
        [
            heading,
            f"{sum(row.solved for row in runs.values())} of {len(runs)}",
            f"{fmean(excess(job, row) for job, row in runs.items()):+.1%}",
            f"{max(excess(job, row) for job, row in runs.items()):+.2%}",
            f"{fmean(map(losses.gap, runs.values())):.1%}",
            f"{max(losses.behind_peers(results, job) for job in runs):.2%}",
        ]
        for heading, runs in groups.items()
    ]
    each = [
        [
            f"{job.case.name}, {tables.heading(job)}",
            tables.number(row.objective),
            f"{excess(job, row):+.2%}",
            tables.number(row.bound),
            f"{losses.behind_peers(results, job):.2%}",
            tables.outcome(job, row),
            tables.seconds(row.first_design_seconds),
            tables.number(row.peak_mb, ".0f"),
        ]
        for job, row in results.items()
    ]
    over = "over the best known"
    headings = ["cases", "proven", f"mean {over}", f"most {over}", "mean gap", "most behind a peer"]
    columns = ["case", "cost", over, "bound", "behind a peer", "seconds", "first design (s)", "MB"]
    parts = [tables.table(headings, summary), losses.listing(results), tables.table(columns, each)]
    return "\n\n".join(parts)
