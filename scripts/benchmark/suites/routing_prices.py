"""What each routing and each protection costs over split routing."""

from statistics import fmean

from .. import tables
from ..context import Context
from ..jobs import Case, Job, Results, hopsnd_job
from .capacity import EXPORT
from .routing import FULL_DUPLEX

SUMMARY = "the cost of each routing and protection over split routing, on five of SNDlib's networks"
TIME_LIMIT = 15.0
NETWORKS = ("polska", "nobel-germany", "france", "nobel-eu", "germany50")
FAILING = "--fail-each-link"
ROUTINGS = ("split", "integer", "single", "ecmp", "ecmp --metric length", "ecmp --metric tuned")
RULES = [
    *(f"--routing {routing}" for routing in ROUTINGS),
    *(f"--routing {routing} {FAILING}" for routing in ROUTINGS),
    *(f"--routing {routing} --protection shared {FAILING}" for routing in ROUTINGS[:3]),
    *(f"--protection 1+1{more} {FAILING}" for more in ("", " --node-disjoint")),
]


def plan(context: Context) -> list[Job]:
    cases = [
        Case(f"{network} {rule}", context.instance(network), (*FULL_DUPLEX, *rule.split()), EXPORT)
        for network in NETWORKS
        for rule in RULES
        if context.selected(f"{network} {rule}")
    ]
    return [hopsnd_job(case, "capacity", context.time_limit(TIME_LIMIT)) for case in cases]


def report(context: Context, results: Results) -> str:
    costs = {job.case.name: row.objective for job, row in results.items()}
    lines = []
    for rule in RULES:
        split = "--routing split" + f" {FAILING}" * (FAILING in rule)
        pairs = [(costs.get(f"{it} {rule}"), costs.get(f"{it} {split}")) for it in NETWORKS]
        shares = [cost / base - 1 if cost and base else None for cost, base in pairs]
        known = [share for share in shares if share is not None]
        if known and rule != split:
            lines.append(
                [f"`{rule}`", *(tables.number(x, "+.1%") for x in [*shares, fmean(known)])]
            )
    return tables.table(["over split routing", *NETWORKS, "mean"], lines)
