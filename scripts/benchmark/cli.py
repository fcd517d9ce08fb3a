"""Options, the queue of jobs, and the printed report."""

import argparse
import importlib.util
import re
import signal
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from . import checks, store, tables
from .context import ROOT, SHARED, Context
from .jobs import PEERS, BenchmarkError, Case, Job, Results, Row
from .runner import Runner
from .suites import SUITES

SAVED = ROOT / "target" / "benchmark"
PACKAGES = {"highs": "highspy", "scip": "pyscipopt"}


def _peers(text: str) -> list[str]:
    names = [] if text == "none" else list(dict.fromkeys(text.lower().split(",")))
    if not set(names) <= set(PEERS):
        raise argparse.ArgumentTypeError(f"choose among {', '.join(PEERS)}, or none")
    return names


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _parse() -> argparse.Namespace:
    listing = "\n".join(f"  {name:<21}{suite.SUMMARY}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(
        prog="python3 scripts/benchmark",
        description="Runs hopsnd and its peers, checks that they agree and prints Markdown tables.",
        epilog=f"suites:\n{listing}\n\nexample:\n  python3 scripts/benchmark hop --jobs 2",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    expected = SHARED / "expected.csv"
    add("suites", nargs="+", choices=SUITES, metavar="SUITE")
    add(
        "--hopsnd",
        type=Path,
        default=ROOT / "target" / "release" / "hopsnd",
        metavar="FILE",
        help="the binary (default: the release build)",
    )
    add("--baseline", type=Path, metavar="FILE", help="an earlier binary, to run beside it")
    add("--sndlib", type=Path, metavar="DIR", help="the folder with SNDlib's native files")
    add(
        "--files",
        type=Path,
        metavar="DIR",
        help="the folder with OR-Library's, SteinLib's and the Topology Zoo's",
    )
    add(
        "--peers",
        type=_peers,
        default=list(PEERS),
        metavar="LIST",
        help="highs, scip, highs,scip (default) or none",
    )
    add("--jobs", type=int, default=1, metavar="N", help="runs at a time (default: 1)")
    add("--time-limit", type=float, metavar="SECONDS", help="replaces each suite's own limit")
    add("--only", type=_pattern, metavar="REGEX", help="the cases to run, such as 'pdh K=2'")
    add("--solvers", type=_pattern, metavar="REGEX", help="the variants of hopsnd to run")
    add(
        "--expected",
        type=Path,
        default=expected if expected.exists() else None,
        metavar="CSV",
        help="known answers to check against: file, args, objective, highs_seconds",
    )
    add(
        "--reuse-peers",
        action="store_true",
        help="for tuning: take the peers' rows from earlier runs, or else from --expected",
    )
    add(
        "--rows",
        type=Path,
        metavar="FILE",
        help="where rows are saved as they end (default: a new file in target/benchmark); "
        "jobs that it holds already are not run again",
    )
    for name, suite in SUITES.items():
        if hasattr(suite, "add_options"):
            suite.add_options(parser.add_argument_group(f"suite {name}"))
    options = parser.parse_args()
    if options.jobs < 1 or (options.time_limit is not None and not options.time_limit > 0):
        parser.error("--jobs and --time-limit must be positive")
    options.rows = options.rows or SAVED / f"{time.strftime('%Y%m%d-%H%M%S')}.jsonl"
    return options


def _stored_peer_rows(context: Context, jobs: list[Job]) -> Results:
    saved: dict[str, Row] = {}
    for file in sorted(SAVED.glob("*.jsonl"), key=lambda file: file.stat().st_mtime):
        saved |= store.load(file)
    rows = {}
    for job in jobs:
        known = context.known(job.case)
        if job.is_peer and job.key in saved:
            rows[job] = saved[job.key]
        elif job.solver == PEERS["highs"] and known and known.highs_seconds is not None:
            if known.highs_stopped or known.highs_seconds > job.time_limit:
                rows[job] = Row(job.key, "unknown", job.time_limit)
            else:
                rows[job] = Row(job.key, "optimal", known.highs_seconds, known.objective)
    return rows


def _run_all(context: Context, jobs: list[Job]) -> Results:
    """Runs the longest jobs first, so that no core idles at the end."""

    def expected_seconds(job: Job) -> float:
        known = context.known(job.case)
        guess = known.highs_seconds if known and known.highs_seconds else job.time_limit
        return min(guess, job.time_limit) * (1 if job.is_peer else 0.1)

    for peer, package in PACKAGES.items():
        if any(job.solver == PEERS[peer] for job in jobs) and not importlib.util.find_spec(package):
            raise BenchmarkError(f"run `pip install {package}`, or leave {peer} out of --peers")
    runner, results = Runner(context), {}
    with ThreadPoolExecutor(context.options.jobs) as pool:
        queue = sorted(jobs, key=expected_seconds, reverse=True)
        futures = {pool.submit(runner.run, job): job for job in queue}
        try:
            for done, future in enumerate(as_completed(futures), 1):
                job, row = futures[future], future.result()
                store.append(context.options.rows, row)
                results[job] = row
                print(
                    f"[{done}/{len(jobs)}] {job.case.name}, {job.solver}: {row.status} "
                    f"{row.fault or tables.number(row.objective)} in {row.seconds:.2f} s",
                    file=sys.stderr,
                )
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            runner.stop()
    return results


def _benchmark(context: Context) -> int:
    options = context.options

    def chosen(job: Job) -> bool:
        variant = job.is_peer or options.solvers is None or options.solvers.search(job.solver)
        return context.selected(job.case.name) and bool(variant)

    def optimum(case: Case) -> float | None:
        known = context.known(case)
        return known.objective if known else None

    plans = {name: list(filter(chosen, SUITES[name].plan(context))) for name in options.suites}
    jobs = list(dict.fromkeys(job for plan in plans.values() for job in plan))
    if not jobs:
        raise BenchmarkError("--only and --solvers leave nothing to run")
    saved = store.load(options.rows) if options.rows.exists() else {}
    results = {job: saved[job.key] for job in jobs if job.key in saved}
    waiting = [job for job in jobs if job not in results]
    reused = _stored_peer_rows(context, waiting) if options.reuse_peers else {}
    results |= reused
    print(f"Rows are saved in {options.rows}", file=sys.stderr)
    results |= _run_all(context, [job for job in jobs if job not in results])

    for name, plan in plans.items():
        if plan:
            report = SUITES[name].report(context, {job: results[job] for job in plan})
            print(f"## {name}\n\n{report}\n")
    peers = sorted({f"{job.solver} {row.version}" for job, row in results.items() if row.version})
    versions = ", ".join([" ".join(context.hopsnd("--version").split()), *peers])
    print(f"{tables.machine()}; {options.jobs} at a time, one thread each; {versions}.")
    if reused:
        print(f"\n{len(reused)} of the peers' times are from earlier runs: for tuning only.")
    faults = checks.contradictions(results, optimum)
    for fault in faults:
        print(f"\n**WRONG: {fault}**")
    if not faults:
        print("\nAll optima, bounds and designs agree, and hopsnd's designs pass `verify`.")
    return 1 if faults else 0


def main() -> int:
    """Exit code 0: all agree; 1: a run failed or answers differ; 2: bad options or input."""
    options = _parse()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with tempfile.TemporaryDirectory(prefix="hopsnd-benchmark-") as scratch:
            return _benchmark(Context(options, Path(scratch)))
    except (BenchmarkError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"interrupted; go on with --rows {options.rows}", file=sys.stderr)
        return 130
