"""Single paths, 1+1 and ECMP on SNDlib's networks, against the best known designs."""

import csv
from pathlib import Path
from statistics import fmean

from .. import losses, tables
from ..context import Context
from ..jobs import Case, Job, Results, Row, hopsnd_job
from .capacity import EXPORT
from .sndlib import problem_case

SUMMARY = "single paths, 1+1 and ECMP on SNDlib's networks: designs and bounds after 15 s"
TIME_LIMIT = 15.0
#: A rule is the name of an SNDlib model, or `ecmp` and further options.
TABLE = Path(__file__).with_suffix(".csv")
FULL_DUPLEX = ("--modular", "--bidirected", "--routing-costs")


def _best() -> dict[str, float]:
    with TABLE.open(newline="", encoding="utf-8") as lines:
        return {f"{r['network']}--{r['rule']}": float(r["best"]) for r in csv.DictReader(lines)}


def plan(context: Context) -> list[Job]:
    jobs, limit = [], context.time_limit(TIME_LIMIT)
    for name in filter(context.selected, _best()):
        network, _, rule = name.partition("--")
        if rule.startswith("ecmp"):
            options = (*FULL_DUPLEX, "--routing", *rule.split())
            jobs.append(
                hopsnd_job(
                    Case(name, context.instance(network), options, EXPORT), "capacity", limit
                )
            )
        else:
            case = problem_case(context, name)
            jobs += [hopsnd_job(case, "capacity", limit), *context.peer_jobs(case, limit)]
    return jobs


def _family(job: Job) -> str:
    name = job.case.name
    return "ECMP" if "ecmp" in name else "1+1" if name.endswith("P") else "single paths"


def report(context: Context, results: Results) -> str:
    best = _best()

    def excess(job: Job, row: Row) -> float:
        """No design at all counts as twice as dear."""
        return 1.0 if row.objective is None else row.objective / best[job.case.name] - 1

    def behind(job: Job, row: Row) -> float:
        """By how much its design or its bound is worse than a peer's."""
        peers = [it for peer, it in results.items() if peer.is_peer and peer.case == job.case]
        designs = [
            (row.objective or 2 * it.objective) / it.objective for it in peers if it.objective
        ]
        bounds = [2 - (row.bound or 0) / it.bound for it in peers if it.bound]
        return max([*designs, *bounds, 1]) - 1

    groups: dict[str, Results] = {}
    for job, row in results.items():
        groups.setdefault(f"{_family(job)}, {tables.heading(job)}", {})[job] = row
    summary = [
        [
            heading,
            f"{sum(row.solved for row in runs.values())} of {len(runs)}",
            f"{fmean(excess(*run) for run in runs.items()):+.1%}",
            f"{max(excess(*run) for run in runs.items()):+.2%}",
            f"{fmean(map(losses.gap, runs.values())):.1%}",
            f"{max(behind(*run) for run in runs.items()):.2%}",
        ]
        for heading, runs in groups.items()
    ]
    each = [
        [
            f"{job.case.name}, {tables.heading(job)}",
            tables.number(row.objective),
            f"{excess(job, row):+.2%}",
            tables.number(row.bound),
            tables.outcome(job, row),
            f"{behind(job, row):.2%}",
        ]
        for job, row in results.items()
    ]
    over = "over the best known"
    headings = ["cases", "proven", f"mean {over}", f"most {over}", "mean gap", "most behind a peer"]
    columns = ["case", "cost", over, "bound", "end", "behind a peer"]
    return f"{tables.table(headings, summary)}\n\n{tables.table(columns, each)}"
