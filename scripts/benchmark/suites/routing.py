"""Single paths, 1+1 and ECMP on SNDlib's networks, against the best known designs."""

import csv
from pathlib import Path

from .. import listed
from ..context import Context
from ..jobs import Case, Job, Results, hopsnd_job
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


def _family(name: str) -> str:
    return "ECMP" if "ecmp" in name else "1+1" if name.endswith("P") else "single paths"


def report(context: Context, results: Results) -> str:
    known = {name: (_family(name), cost) for name, cost in _best().items()}
    return listed.against_best(known, results)
