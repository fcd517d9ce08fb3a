"""Router failure: the paper's two cases by each method, and larger cases beside the peers."""

import math
import random
from itertools import combinations, permutations
from pathlib import Path

from .. import tables
from ..context import Context
from ..jobs import PEERS, Case, Job, Results, hopsnd_job

SUMMARY = "router failure: the paper's cases by each method, relay10 and generated cases"
TIME_LIMIT = 15.0
PER_SCENARIO = [
    "relay --per-scenario --method compact",
    "relay --per-scenario --method benders",
    "relay --per-scenario --method benders --plain",
    "relay --per-scenario --method nlp",
]
#: Terminals, relays, demands, L and seed.
GENERATED = [(5, 3, 6, 3, 1), (6, 4, 8, 3, 2), (5, 3, 5, 4, 3)]


def generate(file: Path, terminals: int, relays: int, demands: int, seed: int) -> None:
    """A complete graph on random points, in which a link at a relay costs a third as much."""
    rng = random.Random(seed)
    ends = [f"T{i}" for i in range(terminals)]
    names = ends + [f"R{i}" for i in range(relays)]
    points = {name: (rng.randrange(101), rng.randrange(101)) for name in names}
    lines = ["NODES (", *(f"{name} ( {x} {y} )" for name, (x, y) in points.items()), ")", "LINKS ("]
    for a, b in combinations(names, 2):
        cost = math.dist(points[a], points[b]) * (0.75 if b in ends else 0.25)
        lines.append(f"{a}_{b} ( {a} {b} ) 0 0 {max(1, int(cost))} 0 ( 100 0 )")
    lines += [")", "DEMANDS ("]
    for a, b in rng.sample(list(permutations(ends, 2)), demands):
        lines.append(f"D{a}_{b} ( {a} {b} ) 1 {10 * rng.randint(2, 7)} UNLIMITED")
    file.write_text("\n".join([*lines, ")", ""]))


def _case(name: str, file: Path, relays: str, hops: int, ports: int) -> Case:
    prices = "--router-cost 100 --port-cost 20 --port-rate 10"
    options = f"--relays {relays} -L {hops} {prices} --max-ports {ports}"
    return Case(f"{name} L={hops}", file, tuple(options.split()), ("--problem", "relay", "--plain"))


def plan(context: Context) -> list[Job]:
    limit = context.time_limit(TIME_LIMIT)
    papers = [
        _case(name, context.instance(name), "E,F,G", 3, ports)
        for name, ports in (("liu-case1", 10), ("liu-case2", 20))
    ]
    larger = [_case("relay10", context.instance("relay10"), "R0,R1,R2,R3", 3, 20)]
    for terminals, relays, demands, hops, seed in GENERATED:
        name = f"t{terminals}-r{relays}-d{demands}-s{seed}"
        file = context.scratch / f"{name}.txt"
        generate(file, terminals, relays, demands, seed)
        larger.append(_case(name, file, ",".join(f"R{i}" for i in range(relays)), hops, 20))
    jobs = [hopsnd_job(case, command, limit) for case in papers for command in PER_SCENARIO]
    for case in papers + larger:
        jobs += [hopsnd_job(case, c, limit) for c in ("relay", "relay --method benders")]
        jobs += context.peer_jobs(case, limit)
    return jobs


def report(context: Context, results: Results) -> str:
    joint = {job: row for job, row in results.items() if job.solver not in PER_SCENARIO}
    lines = [
        [
            job.case.name,
            f"`{job.solver.partition('--method ')[2]}`",
            ", ".join(map(tables.number, row.scenario_objectives or [])),
            tables.number(row.objective),
            tables.number(row.cuts),
            tables.seconds(row.seconds),
        ]
        for job, row in results.items()
        if job.solver in PER_SCENARIO
    ]
    headings = [
        "case",
        "`--per-scenario --method`",
        "failures alone",
        "combined",
        "cuts",
        "wall (s)",
    ]
    parts = [tables.table(headings, lines)] if lines else []
    if joint:
        parts += [tables.case_table(joint), tables.summary_table(joint)]
    if any(job.solver in PEERS.values() for job in joint):
        parts.append("The peers solve the paper's model (1), as `export --plain` writes it.")
    return "\n\n".join(parts)
