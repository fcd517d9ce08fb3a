"""Markdown tables, and the statistics in them."""

import math
import os
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

from .jobs import Job, Results, Row

SHIFT_SECONDS = 0.1


def shifted_geometric_mean(values: Sequence[float], shift: float = SHIFT_SECONDS) -> float:
    return math.exp(sum(math.log(value + shift) for value in values) / len(values)) - shift


def charged_seconds(job: Job, row: Row) -> float:
    """A run that ends without a proof counts as the time limit."""
    return min(row.seconds, job.time_limit) if row.solved else job.time_limit


def mean_seconds(results: Results) -> float:
    return shifted_geometric_mean([charged_seconds(job, row) for job, row in results.items()])


def by_solver(results: Results) -> dict[str, Results]:
    groups: dict[str, Results] = {}
    for job, row in results.items():
        groups.setdefault(job.solver, {})[job] = row
    return groups


def table(headings: Sequence[str], lines: Iterable[Sequence[object]]) -> str:
    """The first column is set left, the others right."""
    rule = ["---"] + ["--:"] * (len(headings) - 1)
    return "\n".join("| " + " | ".join(map(str, c)) + " |" for c in [headings, rule, *lines])


def number(value: float | None, style: str = ".10g") -> str:
    return "-" if value is None else format(value, style)


def seconds(value: float | None) -> str:
    return number(value, ".3f" if value is not None and value < 1 else ".2f")


def heading(job: Job) -> str:
    return job.solver if job.is_peer else f"`{job.solver}`"


def outcome(job: Job, row: Row) -> str:
    """The seconds to a proof, or the limit and what was reached by then."""
    if row.solved:
        return seconds(row.seconds)
    if row.fault is not None:
        return "failed"
    return f">{job.time_limit:g}" + ("" if row.gap is None else f" (gap {row.gap:.1%})")


def case_table(results: Results) -> str:
    """One line a case and one column a solver."""
    columns = {job.solver: heading(job) for job in results}
    lines = []
    for case in dict.fromkeys(job.case for job in results):
        runs = {job: row for job, row in results.items() if job.case == case}
        cells = {job.solver: outcome(job, row) for job, row in runs.items()}
        cost = min((r.objective for r in runs.values() if r.objective is not None), default=None)
        if any(row.status == "infeasible" for row in runs.values()):
            best = "infeasible"
        elif cost is None or any(row.solved for row in runs.values()):
            best = number(cost)
        else:
            best = f"at most {number(cost)}"
        lines.append([case.name, best, *(cells.get(solver, "-") for solver in columns)])
    return table(["case", "optimum", *(f"{name} (s)" for name in columns.values())], lines)


def summary_table(results: Results) -> str:
    """One line a solver; each must have run the same cases."""
    groups = by_solver(results)
    peers = [mean_seconds(runs) for runs in groups.values() if next(iter(runs)).is_peer]
    headings = ["solver", "proven", "mean (s)", "slowest (s)", "peak memory (MB)"]
    lines = []
    for runs in groups.values():
        slowest = max(runs, key=lambda job: charged_seconds(job, runs[job]))
        memory = max((row.peak_mb for row in runs.values() if row.peak_mb), default=None)
        line = [
            heading(slowest),
            f"{sum(row.solved for row in runs.values())} of {len(runs)}",
            seconds(mean_seconds(runs)),
            seconds(runs[slowest].seconds) if runs[slowest].solved else f">{slowest.time_limit:g}",
            number(memory, ".0f"),
        ]
        lines.append(line + ([f"{min(peers) / mean_seconds(runs):.1f}"] if peers else []))
    limit = max(job.time_limit for job in results)
    return (
        table(headings + (["speed-up on the faster peer"] if peers else []), lines)
        + f"\n\nThe mean is the shifted geometric mean (shift {SHIFT_SECONDS} s); "
        + f"a run with no proof counts {limit:g} s."
    )


def machine() -> str:
    processor = platform.processor() or platform.machine()
    cpuinfo = Path("/proc/cpuinfo")
    if cpuinfo.exists():
        for line in cpuinfo.read_text().splitlines():
            if line.startswith("model name"):
                processor = line.partition(":")[2].strip()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}"
