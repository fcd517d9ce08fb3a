"""What each technique contributes on cases that are too large to do without it."""

from .. import tables
from ..context import Context
from ..jobs import Job, Results, hopsnd_job
from .hop import case_name, hop_case

SUMMARY = "larger cases under bc and each bc --without NAME; hopsnd only"
TIME_LIMIT = 10.0
CASES = (("te40-1", 1, 5), ("tc20-1", 2, 3), ("te20-1", 2, 3), ("tc20-1", 3, 5), ("tc40-1", 2, 3))


def plan(context: Context) -> list[Job]:
    commands = ["bc", *(f"bc --without {name}" for name in context.options.without)]
    return [
        hopsnd_job(
            hop_case(network, context.instance(network), paths, hops),
            command,
            context.time_limit(TIME_LIMIT),
        )
        for network, paths, hops in CASES
        if context.selected(case_name(network, paths, hops))
        for command in commands
    ]


def report(context: Context, results: Results) -> str:
    names = list(dict.fromkeys(job.case.name for job in results))
    lines = [
        [
            f"`{solver}`",
            *(
                tables.seconds(row.seconds)
                if row.solved
                else f"gap {tables.number(row.gap, '.1%')}"
                for row in runs.values()
            ),
        ]
        for solver, runs in tables.by_solver(results).items()
    ]
    note = f"Seconds to the proof, or the gap after {context.time_limit(TIME_LIMIT):g} s."
    return f"{tables.table(['command', *names], lines)}\n\n{note}"
