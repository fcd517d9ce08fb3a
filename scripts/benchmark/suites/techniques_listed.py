"""What each of bc's techniques earns on Steiner trees and on networks of many sites."""

from ..context import Context
from ..jobs import Job, Results, hopsnd_job
from . import capacity_techniques, public, scale

SUMMARY = "the cases of public and scale for bc, under each bc --without NAME"
TIME_LIMIT = 5.0


def plan(context: Context) -> list[Job]:
    jobs = [job for suite in (public, scale) for job in suite.plan(context)]
    cases = [job.case for job in jobs if job.command == ("bc",) and not job.is_baseline]
    commands = ["bc", *(f"bc --without {name}" for name in context.options.without)]
    limit = context.time_limit(TIME_LIMIT)
    return [hopsnd_job(case, command, limit) for case in cases for command in commands]


def report(context: Context, results: Results) -> str:
    return capacity_techniques.report(context, results)
